#include "env/ttp/search/item_search.hpp"

#include <algorithm>
#include <array>

namespace coevo::ttp::detail {
namespace {

/// Items to flip together, with their gain to first order and the room that they leave.
class Bundle {
public:
    explicit Bundle(const State& state) : state_(state), room_(state.room()) {}

    void add(int item) {
        const double sign = state_.picked(item) ? -1 : 1;
        value_ += sign * state_.item_value(item);
        room_ -= sign * state_.model().items[item].weight;
        items_[count_++] = item;
    }
    bool full() const { return count_ == items_.size(); }
    double room() const { return room_; }
    bool promises(double min_gain) const { return room_ >= 0 && value_ > min_gain; }
    std::span<int> items() { return {items_.data(), count_}; }

private:
    const State& state_;
    std::array<int, 8> items_{};
    std::size_t count_ = 0;
    double value_ = 0;
    double room_;
};

bool try_swaps(Search& search, int item, double min_gain) {
    const State& state = search.state;
    const std::vector<ItemInfo>& items = state.model().items;
    const bool dropping = state.picked(item);
    const double sign = dropping ? -1 : 1;
    const double value = state.item_value(item);
    const auto& partners = dropping ? search.margin.strongest() : search.margin.weakest();
    charge(3 * std::ssize(partners));
    for (const int other : partners) {
        if (state.picked(other) == dropping ||
            sign * (items[item].weight - items[other].weight) > state.room() ||
            sign * (value - state.item_value(other)) <= min_gain)
            continue;
        std::array pair{item, other};
        if (search.try_flips(pair, min_gain)) return true;
    }
    return false;
}

/// Evicts the weakest items until `item` fits, then fills up with the strongest.
bool try_refill(Search& search, int item, double min_gain) {
    const State& state = search.state;
    Bundle bundle(state);
    bundle.add(item);
    charge(50);
    for (const int other : search.margin.weakest()) {
        if (bundle.room() >= 0 || bundle.full()) break;
        if (other != item && state.picked(other)) bundle.add(other);
    }
    for (const int other : search.margin.strongest()) {
        if (bundle.full()) break;
        if (other != item && !state.picked(other) &&
            state.model().items[other].weight <= bundle.room() && state.item_value(other) > 0)
            bundle.add(other);
    }
    return bundle.items().size() > 1 && bundle.promises(min_gain) &&
           search.try_flips(bundle.items(), min_gain);
}

/// Passes over the items with positive `promise`, the most promising first, until none is taken.
template <class Prepare, class Promise, class Attempt>
void descend_items(Search& search, Prepare prepare, Promise promise, Attempt attempt) {
    const Model& model = search.state.model();
    std::vector<std::pair<double, int>> candidates;
    for (bool improved = true; improved && !share_spent();) {
        improved = false;
        prepare();
        candidates.clear();
        for (const int item : model.offered_item)
            if (const double gain = promise(item); gain > 0) candidates.emplace_back(-gain, item);
        std::ranges::sort(candidates);
        model.charge_pass(20 + std::int64_t{3} * model.m + 40 * std::ssize(candidates));
        for (const auto& [gain, item] : candidates) {
            if (share_spent()) return;
            improved |= attempt(item);
        }
    }
}

}  // namespace

// The Lagrangian bound of the linearised knapsack, with `price` for the capacity: if no other item
// is on the wrong side of its price, a set of flips that holds this one gains at most
//
//     its reduced gain + price * the room that is left
bool try_exchange(Search& search, int item, double min_gain) {
    search.margin.keep_fresh(search.state);
    const State& state = search.state;
    charge(5);
    if (!(search.margin.reduced_gain(state, item) + search.margin.price() * state.room() >
          min_gain)) {
        ++coevo_meter.moves_tested;
        return false;
    }
    std::array alone{item};
    return search.try_flips(alone, min_gain) || try_swaps(search, item, min_gain) ||
           try_refill(search, item, min_gain);
}

bool improve_items_at(Search& search, int city) {
    const State& state = search.state;
    const Model& model = state.model();
    search.margin.keep_fresh(state);
    const double price = state.carry_cost(state.position(city)) + search.margin.price();
    const double slack = search.margin.price() * state.room();
    model.charge_pass(5 + 3 * (model.row[city + 1] - model.row[city]) / 2);
    bool improved = false;
    for (int k = model.row[city]; k < model.row[city + 1]; ++k) {
        const int item = model.offered_item[k];
        const double gain = model.offers[k].profit - price * model.offers[k].weight;
        if (gain * (1 - 2 * state.packing()[item]) + slack > 0 && !share_spent())
            improved |= try_exchange(search, item, 0);
    }
    return improved;
}

void descend_packing(Search& search) {
    const State& state = search.state;
    Margin& margin = search.margin;
    descend_items(
        search, [&] { margin.update(state); },
        [&](int item) { return margin.reduced_gain(state, item) + margin.price() * state.room(); },
        [&](int item) { return try_exchange(search, item, 0); });
}

void descend_flips(Search& search) {
    const State& state = search.state;
    descend_items(
        search, [] {},
        [&](int item) { return state.item_value(item) * (state.picked(item) ? -1 : 1); },
        [&](int item) { return search.try_flips({&item, 1}, 0); });
}

}  // namespace coevo::ttp::detail
