#include "compare/baselines/tpp/search.hpp"

#include <algorithm>
#include <numeric>

namespace coevo::baselines::purchaser {
namespace {

/// One pass over a route that ends with the depot again.
bool reverse_segments(const Region& region, Route& closed) {
    const int n = static_cast<int>(closed.size()) - 1;
    bool improved = false;
    for (int first = 1; first < n; ++first) {
        double turning = 0;
        for (int last = first + 1; last < n; ++last) {
            turning += region.distance(closed[last], closed[last - 1]) -
                       region.distance(closed[last - 1], closed[last]);
            const double change = turning + region.distance(closed[first - 1], closed[last]) +
                                  region.distance(closed[first], closed[last + 1]) -
                                  region.distance(closed[first - 1], closed[first]) -
                                  region.distance(closed[last], closed[last + 1]);
            if (change >= 0) continue;
            std::reverse(closed.begin() + first, closed.begin() + last + 1);
            turning = -turning;
            improved = true;
        }
    }
    return improved;
}

bool move_markets(const Region& region, Route& closed) {
    const int n = static_cast<int>(closed.size()) - 1;
    bool improved = false;
    for (int from = 1; from < n; ++from) {
        const int market = closed[from];
        closed.erase(closed.begin() + from);
        const auto detour = [&](int at) {
            return region.distance(closed[at - 1], market) + region.distance(market, closed[at]) -
                   region.distance(closed[at - 1], closed[at]);
        };
        int best = from;
        double least = detour(from);
        for (int to = 1; to < n; ++to)
            if (detour(to) < least) least = detour(best = to);
        closed.insert(closed.begin() + best, market);
        improved = improved || best != from;
    }
    return improved;
}

}  // namespace

void Search::complete_randomly() {
    const int products = region.data.products();
    for (int k = 0, first = rng.below(products); k < products; ++k) {
        const int product = (first + k) % products;
        const auto& sellers = region.by_product[product];
        while (trip.is_short(product)) {
            const int market = sellers[rng.below(static_cast<int>(sellers.size()))].market;
            if (!trip.visits(market)) trip.insert(market);
        }
    }
}

bool Search::add_markets(int barred) {
    bool added = false;
    // Savings only shrink as markets are added, so an old one is a bound that spares a new look.
    std::vector<double> savings(markets(), std::numeric_limits<double>::infinity());
    std::vector<double> detours(markets());
    while (!over()) {
        for (int market = 1; market < markets(); ++market)
            if (!trip.visits(market)) detours[market] = trip.cheapest_insertion(market).detour;
        int best = -1;
        double best_gain = 0;
        for (int market = 1; market < markets(); ++market) {
            if (trip.visits(market) || market == barred) continue;
            if (savings[market] - detours[market] <= best_gain) continue;
            savings[market] = trip.saving(market);
            if (savings[market] - detours[market] <= best_gain) continue;
            best_gain = savings[market] - detours[market];
            best = market;
        }
        if (best < 0) break;
        trip.insert(best);
        added = true;
    }
    if (!trip.feasible()) complete_randomly();
    return added;
}

bool Search::drop_markets() {
    bool dropped = false;
    // Likewise, losses only grow as markets are dropped.
    std::vector<double> losses(markets());
    while (!over()) {
        int best = -1;
        double best_gain = 0;
        for (int position = 1; position < trip.size(); ++position) {
            const int market = trip.route()[position];
            const double shortcut = trip.shortcut(position);
            if (shortcut - losses[market] <= best_gain) continue;
            losses[market] = trip.loss(market);
            if (shortcut - losses[market] <= best_gain) continue;
            best_gain = shortcut - losses[market];
            best = position;
        }
        if (best < 0) break;
        trip.remove(best);
        dropped = true;
    }
    return dropped;
}

void Search::shorten() {
    Route closed = trip.route();
    closed.push_back(0);
    while (!over() && (reverse_segments(region, closed) || move_markets(region, closed))) {
    }
    closed.pop_back();
    trip.assign(closed);
}

void Search::descend() {
    do {
        shorten();
        if (drop_markets()) shorten();
    } while (add_markets());
}

Priced Search::offer() {
    Priced priced{trip.route(), trip.cost()};
    if (priced.cost < best_cost_) {
        best_cost_ = priced.cost;
        best_ = {trip.route(), trip.purchases()};
    }
    return priced;
}

int roulette(std::span<const double> weights, Rng& rng) {
    double left = rng.uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
    int chosen = 0;
    for (int k = 0; k < std::ssize(weights) && left >= 0; ++k) {
        if (weights[k] > 0) chosen = k;
        left -= weights[k];
    }
    return chosen;
}

}  // namespace coevo::baselines::purchaser
