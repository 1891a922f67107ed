#include <algorithm>
#include <tuple>

#include "env/tpp/search/state.hpp"

namespace coevo::tpp::kernel {
namespace {

/// The best change of markets seen so far. The depot stands for none.
struct Change {
    std::int64_t delta = 0;
    int out = 0;
    int in = 0;

    void consider(std::int64_t other_delta, int other_out, int other_in) {
        ++coevo_meter.moves_tested;
        if (other_delta < delta) *this = {other_delta, other_out, other_in};
    }
};

bool movable(const State& state, int market) {
    return market != 0 && !state.locked.holds(market);
}

void consider_swap(const State& state, int out, int in, Change& best) {
    const std::int64_t travel = state.swap_travel_delta(out, in);
    // Dropping a market never makes purchases cheaper, so a swap saves at most what the add does.
    if (travel - state.saving(in) < best.delta)
        best.consider(travel + state.swap_purchase_delta(out, in), out, in);
}

/// The best of dropping the market, adding one of its `breadth` nearest unvisited neighbours, and
/// swapping the two. Each costs the change in the tour's length plus that in the cheapest bill.
Change best_change_near(const State& state, int market, int breadth) {
    Change best;
    const Route& route = state.route();
    if (!route.visits(market)) {
        if (movable(state, market)) best.consider(state.add_delta(market), 0, market);
        return best;
    }
    const bool may_leave = movable(state, market);
    if (may_leave) best.consider(state.drop_delta(market), market, 0);
    int remaining = std::min(breadth, state.model->markets - route.size());
    for (const int other : state.model->neighbors(market)) {
        if (remaining <= 0) break;
        charge(1);
        if (route.visits(other)) continue;
        --remaining;
        charge(11);
        if (!movable(state, other)) continue;
        best.consider(state.add_delta(other), 0, other);
        if (may_leave) consider_swap(state, market, other, best);
    }
    return best;
}

/// The unvisited market with the least cost for each missing unit that it supplies, as in the
/// greedy rule for set covering (Chvatal, 1979):
///
///     (detour + change in the bill, without the penalties that it lifts) / units
int best_supplier(const State& state, double noise) {
    const Model& model = *state.model;
    std::tuple<bool, double, int> best{true, 0, 0};
    for (int market = 1; market < model.markets; ++market) {
        if (state.route().visits(market)) continue;
        const int units = model.kernels.cover(model.catalog, state.now.holdings, market);
        if (units == 0) continue;
        const double detour = state.insertion(market).detour;
        const auto purchases =
            static_cast<double>(std::int64_t{units} * model.catalog.penalty - state.saving(market));
        const double cost = detour + std::abs(detour) * noise * state.rng->uniform() + purchases;
        const std::tuple rank{state.locked.holds(market), cost > 0 ? cost / units : cost, market};
        if (std::get<2>(best) == 0 || rank < best) best = rank;
        charge(16);
        ++coevo_meter.moves_tested;
    }
    charge(2 * model.markets);
    return std::get<2>(best);
}

/// Takes each missing product from its cheapest sellers, in about one pass over the offers.
void repair_at_once(State& state) {
    const Model& model = *state.model;
    std::vector<int> lacking(model.products);
    for (int product = 0; product < model.products; ++product)
        lacking[product] = missing(model.catalog, state.now.holdings, product);
    std::vector<int> chosen;
    std::vector<bool> taken(model.markets);
    for (const bool spare_locked : {true, false}) {
        for (int product = 0; product < model.products; ++product) {
            for (const Offer& seller : model.sellers[product]) {
                charge(2);
                if (lacking[product] <= 0) break;
                if (taken[seller.market] || state.route().visits(seller.market)) continue;
                if (spare_locked && state.locked.holds(seller.market)) continue;
                taken[seller.market] = true;
                chosen.push_back(seller.market);
                for (const Offer& offer : model.offers[seller.market])
                    lacking[offer.product] = std::max(0, lacking[offer.product] - offer.quantity);
                charge(std::ssize(model.offers[seller.market]));
            }
        }
    }
    state.add_all(chosen);
}

}  // namespace

void repair(State& state, double noise) {
    // Small repairs are finished properly even when the share is spent.
    constexpr std::int64_t patience = 200'000;
    const std::int64_t began = coevo_meter.used;
    while (!state.feasible()) {
        if (coevo_meter.used - began > patience && share_spent()) return repair_at_once(state);
        const int market = best_supplier(state, noise);
        if (market == 0) coevo_misuse("the instance's markets cannot meet its demand");
        state.add(market);
    }
}

void improve(State& state, int breadth) {
    improve_tour(state);
    while (!state.now.market_queue.empty() && !share_spent()) {
        const int market = state.now.market_queue.pop();
        const Change change = best_change_near(state, market, breadth);
        charge(15);
        if (change.delta >= 0) continue;
        if (change.out != 0) state.drop(change.out);
        if (change.in != 0) state.add(change.in);
        state.now.market_queue.push(market);
        improve_tour(state);
    }
}

void improve_all(State& state, int breadth) {
    improve(state, breadth);
    for (std::int64_t before = state.cost() + 1; state.cost() < before && !share_spent();) {
        before = state.cost();
        for (int market = 0; market < state.model->markets; ++market)
            state.now.market_queue.push(market);
        charge(state.model->markets);
        improve(state, breadth);
    }
}

}  // namespace coevo::tpp::kernel
