#include <algorithm>
#include <cmath>
#include <map>

#include "compare/baselines/tpp/search.hpp"

// Dynamic multi-dimensional anamorphic traveling ants (Bontoux and Feillet 2008).
namespace coevo::baselines::purchaser {
namespace {

constexpr int level_count = 8;
constexpr int ants_per_level = 10;
constexpr int rounds_between_merges = 15;
constexpr double evaporation = 0.1;
constexpr double faintest_trail = 0.01;
/// Dropstar is spent on the ants that come this close to the best of their level.
constexpr double promising = 1.03;
constexpr std::size_t beam_size = 12;

/// The cheapest subsequence of the route, as a shortest path with a capped number of labels.
bool dropstar(Search& search) {
    struct Label {
        double cost;  ///< Travel so far, and the bill if all later markets stay.
        int last;
        std::vector<std::uint8_t> gone;
    };
    const Trip& trip = search.trip;
    const Region& region = search.region;
    const Route route = trip.route();
    const double to_beat = trip.cost();
    std::vector<Label> labels{{trip.bill(), 0, std::vector<std::uint8_t>(search.markets())}};
    const auto keep_best = [&](std::vector<Label>& group, int next) {
        std::ranges::stable_sort(group, {}, [&](const Label& label) {
            return label.cost + region.distance(label.last, next);
        });
        group.resize(std::min(group.size(), beam_size));
    };
    for (int k = 1; k < trip.size(); ++k) {
        if (search.over()) return false;
        const int market = route[k];
        std::vector<Label> skipping;
        for (Label& label : labels) {
            if (const double cost = label.cost + trip.loss(market, label.gone); cost < to_beat) {
                skipping.push_back({cost, label.last, label.gone});
                skipping.back().gone[market] = 1;
            }
            label.cost += region.distance(label.last, market);
            label.last = market;
        }
        const int next = route[(k + 1) % trip.size()];
        keep_best(labels, next);
        keep_best(skipping, next);
        std::ranges::move(skipping, std::back_inserter(labels));
    }
    keep_best(labels, 0);
    if (labels[0].cost + region.distance(labels[0].last, 0) >= to_beat) return false;
    Route kept = route;
    std::erase_if(kept, [&](int market) { return labels[0].gone[market] != 0; });
    search.trip.assign(kept);
    return true;
}

/// How strongly an ant follows trails, shuns distance and seeks savings.
struct Ant {
    double affinity;
    double laziness;
    double avidity;
    double independence;  ///< The chance that a step ignores the trails.
};

Ant random_ant(Rng& rng) {
    return {1 + 2 * rng.uniform(), 1 + 3 * rng.uniform(), 0.5 + 2 * rng.uniform(),
            0.3 * rng.uniform()};
}

/// One of the independent layers of pheromone.
struct Level {
    std::vector<std::map<int, double>> trails;  ///< By market left; absent ones are the faintest.
    Priced best;
    Ant best_ant{};

    void reinforce() {
        for (auto& leaving : trails) {
            for (auto& [to, trail] : leaving) trail *= 1 - evaporation;
            std::erase_if(leaving, [](const auto& edge) { return edge.second < faintest_trail; });
        }
        for (std::size_t k = 1; k < best.route.size(); ++k)
            trails[best.route[k - 1]][best.route[k]] += evaporation;
    }
};

void walk(Search& search, const Level& level, const Ant& ant) {
    Trip& trip = search.trip;
    trip.assign({0});
    std::vector<double> appeal(search.markets());
    while (!trip.feasible() && !search.over()) {
        const int here = trip.route().back();
        std::ranges::fill(appeal, 0);
        for (int market = 1; market < search.markets(); ++market)
            if (const double saving = trip.visits(market) ? 0 : trip.saving(market); saving > 0)
                appeal[market] =
                    std::exp(ant.avidity * std::log(saving) -
                             ant.laziness * std::log1p(search.region.distance(here, market)));
        if (search.rng.uniform() >= ant.independence)
            for (const auto& [to, trail] : level.trails[here])
                appeal[to] *= std::pow(1 + trail / faintest_trail, ant.affinity);
        const int next = roulette(appeal, search.rng);
        if (next == 0) break;
        trip.insert(next, trip.size());
    }
    search.complete_randomly();
}

/// Dropstar only removes, so it is first offered a few markets near the route.
void intensify(Search& search) {
    Trip& trip = search.trip;
    for (bool improved = true; improved && !search.over();) {
        const Priced before = search.offer();
        std::vector<std::pair<double, int>> nearby;
        for (int market = 1; market < search.markets(); ++market)
            if (!trip.visits(market))
                nearby.emplace_back(
                    (1 + trip.cheapest_insertion(market).detour) * (0.1 + search.rng.uniform()),
                    market);
        std::ranges::sort(nearby);
        nearby.resize(std::min<std::size_t>(nearby.size(), 5 + trip.size() / 2));
        for (const auto& [detour, market] : nearby) trip.insert(market);
        dropstar(search);
        search.descend();
        improved = trip.cost() < before.cost;
        if (!improved) trip.assign(before.route);
    }
}

void send_ant(Search& search, Level& level) {
    const bool inherits = !level.best.route.empty() && search.rng.below(2) == 0;
    const Ant ant = inherits ? level.best_ant : random_ant(search.rng);
    walk(search, level, ant);
    search.descend();
    if (search.trip.cost() <= promising * level.best.cost) intensify(search);
    Priced found = search.offer();
    if (found.cost >= level.best.cost) return;
    level.best = std::move(found);
    level.best_ant = ant;
}

}  // namespace

void dmd_ata(Search& search) {
    const Level blank{.trails = std::vector<std::map<int, double>>(search.markets())};
    std::vector<Level> levels(level_count, blank);
    for (int round = 1;; ++round) {
        for (Level& level : levels) {
            for (int ant = 0; ant < ants_per_level; ++ant) {
                send_ant(search, level);
                if (search.over()) return;
            }
            level.reinforce();
        }
        if (round % rounds_between_merges != 0) continue;
        // The worst level is merged into the best and starts afresh, as do levels that agree.
        std::ranges::stable_sort(levels, {}, [](const Level& level) { return level.best.cost; });
        for (int from = 0; from < search.markets(); ++from)
            for (const auto& [to, trail] : levels.back().trails[from])
                levels.front().trails[from][to] += trail / 2;
        for (int k = level_count - 1; k > 0; --k)
            if (k == level_count - 1 || levels[k].best.cost == levels[k - 1].best.cost)
                levels[k] = blank;
    }
}

}  // namespace coevo::baselines::purchaser
