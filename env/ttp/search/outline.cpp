#include "env/ttp/search/outline.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

// An order is packed by the shooting method of repacking.cpp, a block at a time and with divisible
// items. A shot that leaves a load r at the start is the best packing for a thief who sets out with
// r. Its value V(r) is concave, and falls by the price at the start for each further unit, so
//
//     V(0) <= V(r) + r * price at the start
//
// with an error of second order in r. One shot therefore refuses most orders.
namespace coevo::ttp::detail {
namespace {

constexpr int most_shots = 40;
/// Of a rating, in mean edge costs.
constexpr double accuracy = 0.03;

/// Within a block, where the rating takes the load to grow evenly.
constexpr double most_slowing = 1.2;

/// Ascending, with the cuts at city 0 and those that keep the thief's pace in a block alike.
std::vector<int> completed(const State& state, std::vector<int> cuts) {
    cuts.insert(cuts.end(), {0, state.size() - 1});
    std::ranges::sort(cuts);
    std::vector<int> all;
    int first = 0;
    for (const int last : cuts) {
        if (last < first) continue;
        for (int k = first; k < last && state.pace(last) > most_slowing * state.pace(first); ++k) {
            if (state.pace(k + 1) <= most_slowing * state.pace(first)) continue;
            all.push_back(k);
            first = k + 1;
        }
        all.push_back(last);
        first = last + 1;
    }
    return all;
}

}  // namespace

Outline::Outline(Search& search, std::vector<int> cuts) : model_(search.state.model()) {
    const State& state = search.state;
    cuts = completed(state, std::move(cuts));

    search.margin.keep_fresh(state);
    const double at_end = search.margin.price();
    const double rise = state.carry_cost(0);
    lowest_price_ = std::max(0.0, 0.95 * at_end - 0.3 * rise);
    highest_price_ = 1.05 * at_end + 1.4 * rise + 1e-12;
    levels_per_price_ = levels / (highest_price_ - lowest_price_);
    tolerance_ = accuracy * state.edge_cost();
    const double capacity = std::max(1.0, model_.capacity);
    kept_aim_ = at_end > 0 ? 1 + at_end / highest_price_ : 1 - state.room() / capacity;
    kept_slope_ = 4 * capacity;

    loot_.resize(cuts.size() * (levels + 2));
    int first = 0;
    for (const int last : cuts) {
        blocks_.push_back({first, last, state.between(first, last).length});
        cities_.insert(cities_.end(), {state.city(first), state.city(last)});
        tabulate(state, size() - 1);
        first = last + 1;
    }
    kept_stages_.assign(cuts.size(), last_stage(kept_aim_));
    stages_ = kept_stages_;
    charge(500 + std::int64_t{100} * size());
    model_.charge_pass(std::int64_t{4} * model_.n + std::int64_t{2} * model_.m);
}

void Outline::tabulate(const State& state, int block) {
    const auto [first, last, length] = blocks_[block];
    Loot* const loot = &loot_[static_cast<std::size_t>(block) * (levels + 2)];
    double share = 0;
    const double per_length = length > 0 ? 1 / length : 0;
    for (int k = first; k <= last; share += state.edge(k++) * per_length) {
        const int city = state.city(k);
        for (int offer = model_.row[city]; offer < model_.row[city + 1]; ++offer) {
            const auto [profit, weight] = model_.offers[offer];
            if (weight == 0) continue;
            const double level = (profit / weight - lowest_price_) * levels_per_price_;
            if (!(level >= 0)) break;
            Loot& entry = loot[static_cast<int>(std::min(level, levels - 1.0))];
            entry.weight += weight;
            entry.profit += profit;
            entry.moment += weight * share;
        }
    }
    for (int level = levels - 2; level >= 0; --level) {
        loot[level].weight += loot[level + 1].weight;
        loot[level].profit += loot[level + 1].profit;
        loot[level].moment += loot[level + 1].moment;
    }
}

Outline::Stage Outline::last_stage(double aim) const {
    return {std::min(aim, 1.0) * model_.capacity, std::max(aim - 1, 0.0) * highest_price_, 0};
}

Outline::Stage Outline::shoot(std::span<const Visit> order, int from, Stage stage) {
    const double rent = model_.rent;
    const double nu = model_.nu;
    const double max_speed = model_.max_speed;
    const double rate = rent * nu;
    const double lowest = lowest_price_;
    const double per_price = levels_per_price_;
    const int count = size();
    auto [load, price, value] = stage;
    for (int k = from; k < count; ++k) {
        stages_[k] = {load, price, value};
        const auto [exit, link] = order[k];
        const double length = blocks_[exit >> 1].length;
        const double speed = max_speed - nu * load;
        const double pace = 1 / speed;
        // The items are chosen at the price of the block's middle.
        const double rise = per_price * rate * (link + length / 2);
        const double level = std::min(
            std::max(0.0, (price - lowest) * per_price + rise * pace * pace), 1.0 * levels);
        const int below = static_cast<int>(level);
        const double part = level - below;
        const Loot* const loot = &loot_[static_cast<std::size_t>(exit >> 1) * (levels + 2) + below];
        const double weight = loot[0].weight + part * (loot[1].weight - loot[0].weight);
        const double profit = loot[0].profit + part * (loot[1].profit - loot[0].profit);
        const double moment = loot[0].moment + part * (loot[1].moment - loot[0].moment);
        // The pace at the block's mean load, corrected as if the load grew evenly along it.
        const double forwards = exit & 1;
        const double spared = forwards * moment + (1 - forwards) * (weight - moment);
        const double inner = 1 / (speed + nu * spared);
        const double change = nu * weight * inner;
        value +=
            profit - rent * (link * pace + length * inner * (1 + change * change * (1.0 / 12)));
        price += rate * (link * pace * pace + length * inner * inner);
        load -= weight;
    }
    charge(20 + std::int64_t{16} * (count - from));
    return {load, price, value};
}

double Outline::rate(std::span<const Visit> order, int same, double needed) {
    ++coevo_meter.moves_tested;
    aim_ = kept_aim_;
    slope_ = kept_slope_;
    shared_stages_ = std::min(same, size() - 1);
    Stage start = shoot(order, shared_stages_, kept_stages_[shared_stages_]);
    double low = 0;
    double high = 2;
    for (int shot = 1;; ++shot) {
        const double left = start.load;
        const double bound = start.value + left * start.price;
        const double final_load = std::max(1.0, last_stage(aim_).load);
        if (bound <= needed || left * left * start.price <= tolerance_ * final_load) return bound;
        if (shot == most_shots) return impossible;
        // The secant method, kept inside a bracket.
        (left < 0 ? low : high) = aim_;
        double next = aim_ - left / slope_;
        if (!(next > low && next < high)) next = (low + high) / 2;
        start = shoot(order, 0, last_stage(next));
        if (const double slope = (start.load - left) / (next - aim_); slope > 0) slope_ = slope;
        aim_ = next;
        shared_stages_ = 0;
    }
}

std::vector<double> Outline::prices(std::span<const Visit> order, const State& state) const {
    std::vector<double> prices(model_.n);
    int at = model_.n;
    for (int k = 0; k < size(); ++k) {
        const auto [first, last, length] = blocks_[order[k].exit >> 1];
        const auto [load, after, value] = kept_stages_[k];
        const double speed = model_.speed(load);
        double price = after + model_.rent * model_.nu * order[k].link / (speed * speed);
        const double rise = length > 0 ? (kept_stages_[k + 1].price - price) / length : 0;
        prices[--at] = price;
        for (int city = first; city < last; ++city) {
            price += rise * state.edge(--at);
            prices[at] = price;
        }
    }
    charge(std::int64_t{2} * model_.n);
    return prices;
}

void Outline::keep() {
    std::copy(stages_.begin() + shared_stages_, stages_.end(),
              kept_stages_.begin() + shared_stages_);
    kept_aim_ = aim_;
    kept_slope_ = slope_;
    charge(10 + size());
}

}  // namespace coevo::ttp::detail
