#include <algorithm>

#include "compare/baselines/tpp/search.hpp"
#include "env/tsp/chained_lk.hpp"

// The transgenetic algorithm (Goldbarg, Bagi and Goldbarg 2009).
namespace coevo::baselines::purchaser {
namespace {

constexpr int population_size = 30;
constexpr int elite_size = 4;
constexpr int stage_count = 10;
constexpr int stage_length = 4;
constexpr int plasmids_tried = 3;
constexpr int longest_string = 8;

/// The host's prior knowledge: a short cycle through all markets.
Route grand_tour(Search& search) {
    const tsp::Graph graph(search.markets(), [&](int a, int b) {
        return static_cast<std::int64_t>(search.region.distance(a, b) +
                                         search.region.distance(b, a));
    });
    const auto stop = [&](std::int64_t) { return search.over(); };
    return tsp::chained_lk(graph, {.seed = search.rng(), .kicks = 0, .stop = stop}).tour;
}

Route cut_string(const Route& source, Rng& rng) {
    const int size = static_cast<int>(source.size());
    const int first = rng.below(size);
    Route string;
    for (int k = 0, length = std::min(size, 2 + rng.below(longest_string - 1)); k < length; ++k)
        if (const int market = source[(first + k) % size]; market != 0) string.push_back(market);
    return string;
}

/// Writes a string into the chromosome where it costs least, and drops what it makes needless.
Priced transcribe(Search& search, Route route, Route string) {
    const Region& region = search.region;
    std::erase_if(route, [&](int market) { return std::ranges::count(string, market) > 0; });
    if (!string.empty()) {
        std::tuple<double, bool, int> best{std::numeric_limits<double>::infinity(), false, 1};
        for (int k = 1; k <= std::ssize(route); ++k)
            for (const bool turned : {false, true}) {
                const int from = route[k - 1];
                const int to = route[k % route.size()];
                const double detour =
                    region.distance(from, turned ? string.back() : string.front()) +
                    region.distance(turned ? string.front() : string.back(), to) -
                    region.distance(from, to);
                best = std::min(best, {detour, turned, k});
            }
        if (std::get<bool>(best)) std::ranges::reverse(string);
        route.insert(route.begin() + std::get<int>(best), string.begin(), string.end());
    }
    search.trip.assign(route);
    search.drop_markets();
    return search.offer();
}

void apply_plasmid(Search& search, const Route& chromosome, const std::vector<Route>& host) {
    Priced best;
    for (int k = 0; k < plasmids_tried; ++k) {
        const Route& source = host[search.rng.below(static_cast<int>(host.size()))];
        Priced tried = transcribe(search, chromosome, cut_string(source, search.rng));
        if (tried.cost < best.cost) best = std::move(tried);
    }
    search.trip.assign(best.route);
}

/// Removes a segment and makes up for it, without one of its markets.
void apply_transposon(Search& search, Route chromosome) {
    const Route segment = cut_string(chromosome, search.rng);
    if (segment.empty()) return search.trip.assign(chromosome);
    const int length = 1 + search.rng.below(static_cast<int>(segment.size()));
    for (int k = 0; k < length; ++k) std::erase(chromosome, segment[k]);
    search.trip.assign(chromosome);
    if (search.rng.below(2) == 0)
        search.complete_randomly();
    else
        search.add_markets(segment[search.rng.below(length)]);
}

}  // namespace

void transgenetic(Search& search) {
    std::vector<Priced> population;
    do {
        search.trip.assign({0});
        search.complete_randomly();
        search.descend();
        population.push_back(search.offer());
    } while (population.size() < population_size && !search.over());
    if (search.over()) return;

    std::vector<Route> host{grand_tour(search)};
    for (int iteration = 0; iteration < stage_count * stage_length; ++iteration) {
        std::ranges::stable_sort(population, {}, &Priced::cost);
        host.resize(1);
        for (std::size_t k = 0; k < population.size() && host.size() <= elite_size; ++k)
            if (k == 0 || population[k].cost != population[k - 1].cost)
                host.push_back(population[k].route);
        // Stage by stage, transposons take over from plasmids.
        const int stage = iteration / stage_length;
        for (Priced& chromosome : population) {
            if (search.over()) return;
            if (search.rng.below(stage_count + 1) <= stage)
                apply_transposon(search, chromosome.route);
            else
                apply_plasmid(search, chromosome.route, host);
            search.descend();
            if (Priced changed = search.offer(); changed.cost <= chromosome.cost)
                chromosome = std::move(changed);
        }
    }
}

}  // namespace coevo::baselines::purchaser
