#include "env/tpp/search/route.hpp"

#include <algorithm>
#include <limits>

namespace coevo::tpp::kernel {

Route::Route(const Model& model, Tour tour)
    : model_(&model), tour_(std::move(tour)), legs_(tour_.size()), position_(model.markets, -1) {
    position_[0] = 0;
    refresh(1, size());
    charge(60 + model.markets / 8);
}

int Route::insertion_detour(int market, int after) const {
    return model_->distance(tour_[after], market) + model_->distance(market, this->after(after)) -
           legs_[after];
}

/// The least d(a, market) + d(market, b) - d(a, b) among the legs a-b that start at positions
/// first..end-1. The detour and the position share one integer, so a single minimum finds both.
Insertion Route::cheapest_among(int market, int first, int end) const {
    constexpr std::int64_t places = std::int64_t{1} << 32;
    std::int64_t best = std::numeric_limits<int>::max() * places;
    const int* from_market = model_->distances_from(market);
    const int* tour = tour_.data();
    const int inner_end = std::min(end, size() - 1);
    if (model_->symmetric) {
        // Two minima, so that neither waits for the other.
        std::int64_t other = best;
        int p = first;
        for (int behind = p < inner_end ? from_market[tour[p]] : 0; p + 1 < inner_end; p += 2) {
            const int middle = from_market[tour[p + 1]];
            const int ahead = from_market[tour[p + 2]];
            best = std::min(best, (behind + middle - legs_[p]) * places + p);
            other = std::min(other, (middle + ahead - legs_[p + 1]) * places + (p + 1));
            behind = ahead;
        }
        if (p < inner_end) best = std::min(best, insertion_detour(market, p) * places + p);
        best = std::min(best, other);
    } else {
        for (int p = first; p < inner_end; ++p)
            best = std::min(best, insertion_detour(market, p) * places + p);
    }
    if (first < end && end == size())
        best = std::min(best, insertion_detour(market, end - 1) * places + (end - 1));
    charge(4 + (end - first) * (model_->symmetric ? 2 : 4) / 3);
    return {static_cast<int>(best >> 32), static_cast<int>(best & (places - 1))};
}

Insertion Route::cheapest_insertion(int market) const {
    return cheapest_among(market, 0, size());
}

Insertion Route::cheapest_insertion_without(int market, int position, Insertion best) const {
    if (best.after == position - 1 || best.after == position) {
        const Insertion early = cheapest_among(market, 0, position - 1);
        const Insertion late = cheapest_among(market, position + 1, size());
        best = early.detour <= late.detour ? early : late;
    }
    if (best.after > position) --best.after;
    const int a = before(position);
    const int b = after(position);
    const int in_gap =
        model_->distance(a, market) + model_->distance(market, b) - model_->distance(a, b);
    charge(5);
    const bool better = in_gap < best.detour || (in_gap == best.detour && position <= best.after);
    return better ? Insertion{in_gap, position - 1} : best;
}

std::int64_t Route::removal_delta(int first, int count) const {
    std::int64_t delta = model_->distance(tour_[first - 1], after(first + count - 1));
    for (int p = first - 1; p < first + count; ++p) delta -= legs_[p];
    charge(3 + count / 2);
    return delta;
}

std::int64_t Route::turning_cost(int first, int last) const {
    if (model_->symmetric) return 0;
    std::int64_t cost = 0;
    for (int p = first; p < last; ++p) cost += model_->distance(tour_[p + 1], tour_[p]) - legs_[p];
    charge(3 + last - first);
    return cost;
}

// 2-opt on a, first..last, b: d(a, last) + d(first, b) - d(a, first) - d(last, b), and with
// asymmetric distances also what the legs between cost more when they are travelled backwards.
std::int64_t Route::reversal_delta(int first, int last) const {
    charge(3);
    return model_->distance(tour_[first - 1], tour_[last]) +
           model_->distance(tour_[first], after(last)) - legs_[first - 1] - legs_[last] +
           turning_cost(first, last);
}

// Or-opt: three legs give way to the one that closes the gap and the two that join the run in.
std::int64_t Route::relocation_delta(int first, int count, int after, bool reversed) const {
    const int last = first + count - 1;
    if (after == first - 1) return reversed ? reversal_delta(first, last) : 0;
    const int head = tour_[reversed ? last : first];
    const int tail = tour_[reversed ? first : last];
    charge(5);
    return model_->distance(tour_[first - 1], this->after(last)) +
           model_->distance(tour_[after], head) + model_->distance(tail, this->after(after)) -
           legs_[first - 1] - legs_[last] - legs_[after] +
           (reversed ? turning_cost(first, last) : 0);
}

void Route::insert(int market, int after) {
    tour_.insert(tour_.begin() + after + 1, market);
    legs_.insert(legs_.begin() + after + 1, 0);
    refresh(after + 1, after + 2);
    renumber(after + 2, size());
}

void Route::erase(int first, int count) {
    for (int p = first; p < first + count; ++p) {
        position_[tour_[p]] = -1;
        length_ -= legs_[p];
    }
    tour_.erase(tour_.begin() + first, tour_.begin() + first + count);
    legs_.erase(legs_.begin() + first, legs_.begin() + first + count);
    refresh(first, first);
    renumber(first, size());
}

void Route::reverse(int first, int last) {
    std::reverse(tour_.begin() + first, tour_.begin() + last + 1);
    refresh(first, last + 1);
}

void Route::rotate(int first, int middle, int end) {
    std::rotate(tour_.begin() + first, tour_.begin() + middle, tour_.begin() + end);
    refresh(first, end);
}

void Route::refresh(int first, int end) {
    std::int64_t change = 0;
    for (int p = first - 1; p < end; ++p) {
        const int leg = model_->distance(tour_[p], after(p));
        change += leg - legs_[p];
        legs_[p] = leg;
        position_[tour_[p]] = p;
    }
    length_ += change;
    charge(15 + (end - first) * 3 / 2);
}

void Route::renumber(int first, int end) {
    for (int p = first; p < end; ++p) position_[tour_[p]] = p;
    charge(20 + (end - first) / 2);
}

}  // namespace coevo::tpp::kernel
