#include "env/ttp/search/margin.hpp"

#include <algorithm>
#include <array>
#include <functional>

namespace coevo::ttp::detail {
namespace {

constexpr int list_length = 20;
constexpr std::int64_t lifetime_in_updates = 30;

/// The items with the highest keys so far, highest first.
class Leaders {
public:
    Leaders() { entries_.fill({impossible, -1}); }

    double lowest() const { return entries_.back().first; }
    /// For a key above lowest().
    void add(double key, int item) {
        int k = list_length - 1;
        for (; k > 0 && entries_[k - 1].first < key; --k) entries_[k] = entries_[k - 1];
        entries_[k] = {key, item};
        charge(15);
    }
    void copy_to(std::vector<int>& items) const {
        items.clear();
        for (const auto& [key, item] : entries_)
            if (item >= 0) items.push_back(item);
    }

private:
    std::array<std::pair<double, int>, list_length> entries_;
};

}  // namespace

/// The ratio of the first item that no longer fits when they are taken by falling ratio. It is the
/// dual price of capacity in the fractional knapsack (Dantzig, 1957), and is found as a weighted
/// median, without sorting (Balas and Zemel, 1980).
double Margin::break_ratio(double capacity) {
    double room = capacity;
    double ratio = 0;
    for (auto low = worthwhile_.begin(), high = worthwhile_.end(); low != high;) {
        const auto middle = low + (high - low) / 2;
        std::ranges::nth_element(low, middle, high, std::greater(), &Entry::ratio);
        double weight = 0;
        for (auto entry = low; entry <= middle; ++entry) weight += entry->weight;
        if (weight > room) {
            ratio = middle->ratio;
            high = middle;
        } else {
            room -= weight;
            low = middle + 1;
        }
    }
    return ratio;
}

// With time linearised, the packing is a knapsack whose items are worth p - w * carry_cost, so an
// item's ratio is p / w - carry_cost.
void Margin::update(const State& state) {
    const Model& model = state.model();
    const std::int64_t began = coevo_meter.used;
    std::array<Leaders, 2> leaders;  // Unpicked, picked.
    double wanted = 0;
    for (int city = 0; city < model.n; ++city) {
        const double cost = state.carry_cost(state.position(city));
        for (int k = model.row[city]; k < model.row[city + 1]; ++k) {
            const Model::Offer& offer = model.offers[k];
            if (offer.weight == 0) continue;
            const int item = model.offered_item[k];
            const int picked = state.packing()[item];
            const double ratio = offer.profit / offer.weight - cost;
            if (const double key = ratio * (1 - 2 * picked); key > leaders[picked].lowest())
                leaders[picked].add(key, item);
            if (ratio <= 0) continue;
            worthwhile_.push_back({ratio, offer.weight});
            wanted += offer.weight;
        }
    }
    leaders[0].copy_to(strongest_);
    leaders[1].copy_to(weakest_);
    model.charge_pass(1500 + std::int64_t{3} * model.n + std::int64_t{4} * model.m);
    price_ = 0;
    if (wanted > model.capacity) {
        price_ = break_ratio(model.capacity);
        charge(22 * std::ssize(worthwhile_));
    }
    worthwhile_.clear();
    expires_ = coevo_meter.used + lifetime_in_updates * (coevo_meter.used - began);
}

}  // namespace coevo::ttp::detail
