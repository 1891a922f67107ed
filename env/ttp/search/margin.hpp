#pragma once

#include <cstdint>
#include <vector>

#include "env/ttp/search/state.hpp"

namespace coevo::ttp::detail {

/// The items nearest to changing sides, and the price of capacity. Finding them takes a pass over
/// all items, so they are allowed to age; whatever is derived from them is confirmed exactly.
class Margin {
public:
    void update(const State& state);
    /// Updates once the work since the last update dwarfs that of another.
    void keep_fresh(const State& state) {
        if (coevo_meter.used >= expires_) update(state);
    }
    void expire() { expires_ = 0; }

    double price() const { return price_; }
    /// Picked items by rising value / weight, and unpicked ones by falling. Either list may hold
    /// items that have been flipped since.
    const std::vector<int>& weakest() const { return weakest_; }
    const std::vector<int>& strongest() const { return strongest_; }

    /// What flipping the item gains to first order, if capacity is traded at its price.
    double reduced_gain(const State& state, int item) const {
        const double gain = state.item_value(item) - price_ * state.model().items[item].weight;
        return state.picked(item) ? -gain : gain;
    }

private:
    struct Entry {
        double ratio;
        double weight;
    };

    double break_ratio(double capacity);

    double price_ = 0;
    std::int64_t expires_ = 0;
    std::vector<int> weakest_;
    std::vector<int> strongest_;
    std::vector<Entry> worthwhile_;  ///< Empty between updates; kept for its memory.
};

}  // namespace coevo::ttp::detail
