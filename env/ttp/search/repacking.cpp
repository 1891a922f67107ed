#include "env/ttp/search/repacking.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "env/ttp/search/item_search.hpp"

// Were items divisible, the best packing would take just those whose profit / weight exceeds the
// price of weight at their city, and that price grows backwards along the tour by the rent that one
// more unit causes on each edge. So the load and price at the end decide everything: shoot
// backwards from them, and adjust until the load comes out right at the start. This is the
// shooting method for a boundary value problem, on the optimality conditions of the relaxation:
//
//     price[k] = price[k + 1] + R nu d[k] / v(W[k])^2
//     W[k - 1] = W[k] - the weight of the items at position k with p > price[k] w
//
// At the end, either the price is 0 or the knapsack is full.
namespace coevo::ttp::detail {
namespace {

constexpr int most_shots = 16;
/// With fewer items on the wrong side of their price, exchanging them one by one does better.
constexpr int worth_shooting = 5;
constexpr int worth_a_new_packing = 12;
/// As a share of the highest price.
constexpr double doubtful_band = 0.01;
/// As a fraction of all profits.
constexpr double worth_a_pass = 1e-5;

class Shooter {
public:
    Shooter(const State& state, int first, int last)
        : state_(state), model_(state.model()), first_(first), taken_(last - first + 1) {}

    /// The load that is left over at the start. It rises with both arguments; the packing is
    /// feasible unless it is negative.
    double shoot(double end_load, double price) {
        const double rate = model_.rent * model_.nu;
        double load = end_load;
        std::int64_t work = 20;
        for (int k = static_cast<int>(taken_.size()) - 1; k >= 0; --k) {
            const double speed = model_.speed(std::max(load, 0.0));
            price += rate * state_.edge(first_ + k) / (speed * speed);
            const int city = state_.city(first_ + k);
            int offer = model_.row[city];
            for (const int end = model_.row[city + 1];
                 offer < end && model_.offers[offer].profit > price * model_.offers[offer].weight;
                 ++offer)
                load -= model_.offers[offer].weight;
            taken_[k] = offer;
            work += 5 + offer - model_.row[city];
        }
        model_.charge_pass(work);
        const double left = load - state_.load_before(first_);
        if (left >= 0 && left < least_left_) {
            least_left_ = left;
            best_ = taken_;
        }
        return left;
    }

    /// Closes in on the root of a rising step function with f(low) < 0 <= f(high): regula falsi,
    /// pulled towards an end that has not moved for a while.
    template <class Function>
    void narrow(Function f, double low, double at_low, double high, double at_high) {
        const double close_enough = (at_high - at_low) * 1e-5;
        double pull = 1;
        for (int shot = 0, repeats = 0; shot < most_shots && repeats < 3; ++shot) {
            if (least_left_ <= close_enough) return;
            const double share = std::clamp(at_low / (at_low - pull * at_high), 0.05, 0.95);
            const double middle = low + (high - low) * share;
            const double left = f(middle);
            repeats = left == at_low || left == at_high ? repeats + 1 : 0;
            (left < 0 ? low : high) = middle;
            (left < 0 ? at_low : at_high) = left;
            pull = left < 0 ? std::min(pull, 1.0) / 2 : std::max(pull, 1.0) * 2;
        }
    }

    /// Searches the price at the end, outwards from a guess whose shot left `left`.
    void find_price(double end_load, double guess, double left, double step) {
        const auto f = [&](double price) { return shoot(end_load, price); };
        for (int shot = 0; shot < most_shots && left != 0; ++shot, step *= 4) {
            const double price = left < 0 ? guess + step : std::max(0.0, guess - step);
            if (price == guess) return;
            const double next = f(price);
            if (left < 0 && next >= 0) return narrow(f, guess, left, price, next);
            if (left > 0 && next < 0) return narrow(f, price, next, guess, left);
            guess = price;
            left = next;
        }
    }

    /// What turns the present packing into the best feasible shot, in the order of positions.
    std::vector<int> flips() const {
        std::vector<int> items;
        for (std::size_t k = 0; k < best_.size(); ++k) {
            const int city = state_.city(first_ + static_cast<int>(k));
            for (int offer = model_.row[city]; offer < model_.row[city + 1]; ++offer)
                if (state_.picked(model_.offered_item[offer]) != (offer < best_[k]))
                    items.push_back(model_.offered_item[offer]);
            model_.charge_pass(3 + model_.row[city + 1] - model_.row[city]);
        }
        return items;
    }

private:
    const State& state_;
    const Model& model_;
    int first_;
    std::vector<int> taken_;  ///< By position: the end of the offers taken there.
    std::vector<int> best_;
    double least_left_ = -impossible;
};

double typical_ratio(const Model& model) {
    return model.total_profit / std::max(1.0, model.capacity) / 16;
}

std::vector<int> shoot_whole_tour(const State& state) {
    const Model& model = state.model();
    Shooter shooter(state, 0, model.n - 1);
    const auto by_load = [&](double load) { return shooter.shoot(load, 0); };
    const double when_full = by_load(model.capacity);
    if (when_full < 0)
        shooter.find_price(model.capacity, 0, when_full, typical_ratio(model));
    else if (const double when_empty = by_load(0); when_empty < 0)
        shooter.narrow(by_load, 0, when_empty, model.capacity, when_full);
    return shooter.flips();
}

/// What turns the present packing into one of the items that are worth their position's price, with
/// those near it taken or left so that the load comes to `final_load`. Unlike a shot, this does not
/// amplify errors.
std::vector<int> flips_for_prices(const State& state, std::span<const double> prices,
                                  double final_load) {
    const Model& model = state.model();
    const double band = doubtful_band * prices[0];
    std::vector<int> flips;
    std::vector<std::pair<double, int>> doubtful;
    double room = final_load;
    const auto decide = [&](int offer, bool taken) {
        room -= taken * model.offers[offer].weight;
        if (const int item = model.offered_item[offer]; state.picked(item) != taken)
            flips.push_back(item);
    };
    for (int k = 0; k < model.n; ++k)
        for (int offer = model.row[state.city(k)]; offer < model.row[state.city(k) + 1]; ++offer) {
            const auto [profit, weight] = model.offers[offer];
            const double value = profit - prices[k] * weight;
            if (std::abs(value) < band * weight)
                doubtful.emplace_back(-value / weight, offer);
            else
                decide(offer, value > 0);
        }
    std::ranges::sort(doubtful);
    for (const auto& [key, offer] : doubtful) decide(offer, model.offers[offer].weight <= room);
    // In the order of positions, which spares flips_gain_more its insertion sort.
    std::ranges::sort(flips, {},
                      [&](int item) { return std::pair(state.item_position(item), item); });
    model.charge_pass(std::int64_t{4} * model.n + std::int64_t{2} * model.m);
    charge(40 * (std::ssize(doubtful) + std::ssize(flips)));
    return room >= final_load - model.capacity ? flips : shoot_whole_tour(state);
}

/// Keeps the weight picked at first..last, and so every load outside.
std::vector<int> shoot_stretch(const Search& search, int first, int last) {
    const State& state = search.state;
    Shooter shooter(state, first, last);
    const double price = state.carry_cost(last + 1) + search.margin.price();
    const double step = (state.carry_cost(first) + search.margin.price()) / 32;
    shooter.find_price(state.load(last), price, shooter.shoot(state.load(last), price), step);
    return shooter.flips();
}

/// Whether at least `many` items at positions first..last are on the wrong side of their price.
bool mispriced(const Search& search, int first, int last, int many) {
    const State& state = search.state;
    const Model& model = state.model();
    int count = 0;
    for (int k = first; k <= last && count < many; ++k) {
        const int city = state.city(k);
        const double price = state.carry_cost(k) + search.margin.price();
        for (int offer = model.row[city]; offer < model.row[city + 1]; ++offer) {
            const double gain = model.offers[offer].profit - price * model.offers[offer].weight;
            count += gain * (1 - 2 * state.packing()[model.offered_item[offer]]) > 0;
        }
        charge(3 + 3 * (model.row[city + 1] - model.row[city]) / 2);
    }
    return count >= many;
}

void exchange_items(Search& search, int first, int last) {
    for (int k = last; k >= first && !share_spent(); --k)
        improve_items_at(search, search.state.city(k));
}

/// Takes a new packing of the whole tour if it gains, and mends what it got wrong.
void finish_packing(Search& search, std::vector<int> flips) {
    const State& state = search.state;
    search.try_flips(flips, 0);
    search.margin.update(state);
    // Where the rent is high a shot amplifies small errors, and one pass does not mend them all.
    for (double before = impossible;
         state.objective() - before > worth_a_pass * state.model().total_profit;) {
        before = state.objective();
        exchange_items(search, 0, state.size() - 1);
    }
}

}  // namespace

void repack(Search& search, int first, int last) {
    const State& state = search.state;
    if (first <= 1 && last == state.size() - 1)
        return finish_packing(search, shoot_whole_tour(state));
    search.margin.keep_fresh(state);
    if (mispriced(search, first, last, worth_shooting)) {
        std::vector<int> flips = shoot_stretch(search, first, last);
        search.try_flips(flips, 0);
    }
    exchange_items(search, first, last);
}

void repack_at_prices(Search& search, std::span<const double> prices, double final_load) {
    const int last = search.state.size() - 1;
    if (mispriced(search, 0, last, worth_a_new_packing))
        finish_packing(search, flips_for_prices(search.state, prices, final_load));
    else
        exchange_items(search, 0, last);
}

void restart(Search& search, const Tour& tour) {
    const State& state = search.state;
    Candidate best;
    double best_objective = impossible;
    // Both are copied first, since `tour` may be the state's own.
    for (const Tour& direction : {tour, turned_round(tour)}) {
        search.assign(direction, Packing(state.model().m));
        repack(search, 0, state.size() - 1);
        if (!best.tour.empty() && state.objective() <= best_objective) continue;
        best = {direction, state.packing()};
        best_objective = state.objective();
    }
    search.assign(best.tour, best.packing);
}

// With time linearised at the present load of each position, every city has a price before and
// after the move, and its items earn whatever their profit exceeds that price by:
//
//     estimate = sum of (max(0, p - w * new price) - max(0, p - w * old price)) - R * extra time
double repack_estimate(Search& search, const Move& move) {
    using Pair = double __attribute__((vector_size(2 * sizeof(double))));
    const State& state = search.state;
    const Model& model = state.model();
    search.margin.keep_fresh(state);
    ++coevo_meter.moves_tested;
    const double rate = model.rent * model.nu;
    const double entry_load = state.load(move.first - 1);
    const double capacity_price = search.margin.price();
    double price = state.carry_cost(move.last + 1) + capacity_price;
    double extra_time = 0;
    Pair earned{};
    std::int64_t offers = 0;
    int k = move.last;
    const auto lay_edge = [&](double length) {
        const double pace = state.pace(k);
        price += rate * length * pace * pace;
        extra_time +=
            (length - state.edge(k)) * pace * (1 - model.nu * pace * (state.load(k) - entry_load));
        --k;
    };
    int next_city = state.city_after(move.last);
    move.with_pieces([&](const auto& pieces) {
        for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
            const int step = piece->reversed ? 1 : -1;
            double length = model.distance(state.city(piece->tail()), next_city);
            for (int old = piece->tail();; old += step) {
                lay_edge(length);
                const int city = state.city(old);
                const Pair prices{price, state.carry_cost(old) + capacity_price};
                Pair sum{};
                for (int offer = model.row[city]; offer < model.row[city + 1]; ++offer) {
                    const Pair value =
                        model.offers[offer].profit - prices * model.offers[offer].weight;
                    sum += value > 0 ? value : Pair{};
                }
                earned += sum;
                offers += model.row[city + 1] - model.row[city];
                if (old == piece->head()) break;
                length = state.edge(piece->reversed ? old : old - 1);
            }
            next_city = state.city(piece->head());
        }
    });
    lay_edge(model.distance(state.city(move.first - 1), next_city));
    model.charge_pass(30 + std::int64_t{4} * (move.last - move.first) + offers / 2);
    return earned[0] - earned[1] - model.rent * extra_time;
}

}  // namespace coevo::ttp::detail
