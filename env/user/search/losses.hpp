#pragma once

#include <array>
#include <cstdint>

namespace coevo::general {

/// The sizes of recent losses, from which temperatures are derived that suit any objective's scale.
class Losses {
public:
    /// `loss` is positive and finite.
    void add(double loss);
    /// At which the mean of exp(-loss / temperature) is `accepted`. 0 without losses.
    double temperature(double accepted) const;
    double quantile(double share) const;
    /// A low quantile, kept up to date cheaply.
    double unit() const { return unit_; }

private:
    struct Bucket {
        double count = 0;
        double sum = 0;
    };

    /// Three for each doubling would do; four come straight from a double's bits.
    std::array<Bucket, 512> buckets_{};
    int first_ = 512;
    int last_ = -1;
    double count_ = 0;
    std::int64_t added_ = 0;
    std::int64_t next_fading_ = 16;
    double unit_ = 0;
};

}  // namespace coevo::general
