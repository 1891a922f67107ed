#include "env/ttp/search/margin.hpp"

#include <algorithm>

namespace coevo::ttp::detail {
namespace {

constexpr std::ptrdiff_t list_length = 20;
constexpr std::int64_t lifetime_in_updates = 30;

constexpr auto higher = [](const auto& a, const auto& b) {
    return a.ratio > b.ratio || (a.ratio == b.ratio && a.item < b.item);
};

}  // namespace

std::vector<int> Margin::leaders(std::vector<Entry>& entries) {
    const auto end = entries.begin() + std::min(list_length, std::ssize(entries));
    std::partial_sort(entries.begin(), end, entries.end(), higher);
    std::vector<int> items;
    items.reserve(list_length);
    for (auto entry = entries.begin(); entry != end; ++entry) items.push_back(entry->item);
    return items;
}

/// The ratio of the first item that no longer fits when they are taken by falling ratio, or 0.
double Margin::break_ratio(const Model& model, std::vector<Entry>& entries) {
    double room = model.capacity;
    double ratio = 0;
    for (auto low = entries.begin(), high = entries.end(); low != high;) {
        const auto middle = low + (high - low) / 2;
        std::nth_element(low, middle, high, higher);
        double weight = 0;
        for (auto entry = low; entry <= middle; ++entry) weight += model.items[entry->item].weight;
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

void Margin::update(const State& state) {
    const Model& model = state.model();
    std::vector<Entry> picked;
    std::vector<Entry> unpicked;
    std::vector<Entry> worthwhile;
    for (auto* entries : {&picked, &unpicked, &worthwhile}) entries->reserve(model.offers.size());
    double wanted = 0;
    for (int city = 0; city < model.n; ++city) {
        const double cost = state.carry_cost(state.position(city));
        for (int k = model.row[city]; k < model.row[city + 1]; ++k) {
            const Model::Offer& offer = model.offers[k];
            if (offer.weight == 0) continue;
            const int item = model.offered_item[k];
            const double ratio = offer.profit / offer.weight - cost;
            if (state.picked(item))
                picked.push_back({-ratio, item});
            else
                unpicked.push_back({ratio, item});
            if (ratio <= 0) continue;
            worthwhile.push_back({ratio, item});
            wanted += offer.weight;
        }
    }
    weakest_ = leaders(picked);
    strongest_ = leaders(unpicked);
    const bool binds = wanted > model.capacity;
    price_ = binds ? break_ratio(model, worthwhile) : 0;
    const std::int64_t work = 500 + std::int64_t{2} * model.n + std::int64_t{7} * model.m +
                              (binds ? 15 * std::ssize(worthwhile) : 0);
    charge(work);
    expires_ = coevo_meter.used + lifetime_in_updates * work;
}

}  // namespace coevo::ttp::detail
