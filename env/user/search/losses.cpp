#include "env/user/search/losses.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <coevo/runtime.hpp>

#include "base/portable_math.hpp"

namespace coevo::general {

void Losses::add(double loss) {
    constexpr int smallest = 4 * (1023 - 64);
    const int bits = static_cast<int>(std::bit_cast<std::uint64_t>(loss) >> 50);
    const int index = std::clamp(bits - smallest, 0, static_cast<int>(buckets_.size()) - 1);
    buckets_[index].count += 1;
    buckets_[index].sum += loss;
    count_ += 1;
    first_ = std::min(first_, index);
    last_ = std::max(last_, index);
    if (++added_ < next_fading_) return;

    // The memory grows with the search, since low temperatures rest on rare, small losses.
    next_fading_ = added_ + 16 + added_ / 64;
    unit_ = quantile(0.25);
    constexpr double fading = 0.8;
    count_ *= fading;
    for (int at = first_; at <= last_; ++at) {
        buckets_[at].count *= fading;
        buckets_[at].sum *= fading;
    }
    while (first_ < last_ && buckets_[first_].count < 0.01) buckets_[first_++] = {};
    charge(2 * (last_ - first_));
}

double Losses::quantile(double share) const {
    double left = share * count_;
    double loss = 0;
    for (int at = first_; at <= last_ && left >= 0; ++at) {
        if (buckets_[at].count <= 0) continue;
        loss = buckets_[at].sum / buckets_[at].count;
        left -= buckets_[at].count;
    }
    return loss;
}

/// Newton's method on the logarithm of the mean, which is convex in 1 / temperature.
double Losses::temperature(double accepted) const {
    if (last_ < 0 || !(accepted > 0)) return 0;
    accepted = std::min(accepted, 0.99);
    double coldness = 1 / quantile(accepted);
    for (int round = 0; round < 20; ++round) {
        double mass = 0;
        double moment = 0;
        for (int at = first_; at <= last_; ++at) {
            const Bucket& bucket = buckets_[at];
            if (bucket.count <= 0) continue;
            const double exponent = coldness * bucket.sum / bucket.count;
            if (exponent > 40) break;
            const double chance = portable_exp(-exponent);
            mass += chance * bucket.count;
            moment += chance * bucket.sum;
            charge(12);
        }
        if (!(moment > 0)) break;
        const double excess = portable_log(mass / (accepted * count_));
        coldness = std::max(coldness / 4, coldness + excess * mass / moment);
        if (std::abs(excess) < 0.1) break;
    }
    return 1 / coldness;
}

}  // namespace coevo::general
