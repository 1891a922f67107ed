#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "env/ttp/search/block_search.hpp"
#include "env/ttp/search/block_tour.hpp"
#include "env/ttp/search/cuts.hpp"

// Edge assembly crossover (Nagata and Kobayashi, 1997). The edges that only one of two tours has
// fall into cycles that take turns between the two, the AB-cycles. Trading one cycle's own edges
// for the donor's leaves every city with two edges, and any subtours are then joined cheaply. The
// paths that both tours share are the blocks of an outline, which rates each child with its
// packing.
namespace coevo::ttp::detail {
namespace {

/// Further cuts keep the blocks short, and give the subtours places to join.
constexpr int extra_cuts = 48;
constexpr int sampled_blocks = 24;

/// Ends, where the donor links each one at an even index to the next.
using Cycle = std::vector<BlockEnd>;

/// By city, the two that a tour has next to it.
std::vector<std::array<int, 2>> adjacency(const Tour& tour) {
    std::vector<std::array<int, 2>> adjacent(tour.size());
    int previous = tour.back();
    for (const int city : tour) {
        adjacent[city][0] = previous;
        adjacent[previous][1] = city;
        previous = city;
    }
    return adjacent;
}

/// By end, the end that the donor links it to, or -1 where both tours agree. A city that has lost
/// both its edges is a block with two such ends, and chance decides which gets which edge.
std::vector<BlockEnd> donor_mates(Search& search, const BlockTour& tour,
                                  const std::vector<std::array<int, 2>>& adjacent) {
    const State& state = search.state;
    const Outline& outline = tour.outline();
    const int n = state.size();
    std::vector<std::array<BlockEnd, 2>> open(n, {-1, -1});
    for (BlockEnd end = 0; end < tour.ends(); ++end) {
        const int city = outline.city(end);
        if (std::ranges::count(adjacent[city], outline.city(tour.mate(end))) > 0) continue;
        open[city] = {end, open[city][0]};
        if (open[city][1] >= 0 && search.rng->below(2) == 0)
            std::swap(open[city][0], open[city][1]);
    }
    const auto take = [&](int city) {
        return std::exchange(open[city][0], std::exchange(open[city][1], -1));
    };
    std::vector<BlockEnd> mates(tour.ends(), -1);
    for (int city = 0; city < n; ++city) {
        const int next = adjacent[city][1];
        const int apart = std::abs(state.position(city) - state.position(next));
        if (apart == 1 || apart == n - 1) continue;
        const BlockEnd a = take(city);
        const BlockEnd b = take(next);
        mates[a] = b;
        mates[b] = a;
    }
    charge(std::int64_t{3} * n + std::int64_t{10} * tour.ends());
    return mates;
}

/// A trail is closed as soon as it can be, by leaving a city twice, which keeps the cycles short.
std::vector<Cycle> ab_cycles(const BlockTour& tour, std::vector<BlockEnd> mates) {
    const Outline& outline = tour.outline();
    std::vector<Cycle> cycles;
    Cycle trail;
    std::vector<int> index(tour.ends(), -1);  // In the trail, of the ends at even indices.
    for (BlockEnd start = 0; start < tour.ends(); ++start) {
        for (BlockEnd end = start; mates[end] >= 0; end = tour.mate(trail.back())) {
            const BlockEnd other = std::exchange(mates[end], -1);
            mates[other] = -1;
            if (const int twin = index[end ^ 1];
                twin >= 0 && outline.city(end ^ 1) == outline.city(end)) {
                // Both ends are one city, so they may trade the donor's edges.
                Cycle& cycle = cycles.emplace_back(trail.begin() + twin, trail.end());
                for (const BlockEnd gone : cycle) index[gone] = -1;
                cycle[0] = end;
                trail.resize(twin);
                end ^= 1;
            }
            index[end] = static_cast<int>(trail.size());
            trail.insert(trail.end(), {end, other});
        }
        for (const BlockEnd gone : trail) index[gone] = -1;
        if (!trail.empty()) cycles.push_back(std::exchange(trail, {}));
    }
    charge(std::int64_t{15} * tour.ends());
    return cycles;
}

}  // namespace

bool recombine(Search& search, const Tour& donor, double slack, double hope, int most_cycles) {
    const State& state = search.state;
    const int n = state.size();
    charge(10 + std::int64_t{3} * n);
    if (n < 4 || !(state.edge_cost() > 0)) return false;
    const auto adjacent = adjacency(donor);
    std::vector<int> cuts;
    for (int k = 0; k < n; ++k)
        if (std::ranges::count(adjacent[state.city(k)], state.city_after(k)) == 0)
            cuts.push_back(k);
    if (cuts.empty()) return false;
    for (const int edge : cheap_cuts(search, extra_cuts)) cuts.push_back(edge);

    BlockTour tour(search, std::move(cuts), hope);
    std::vector<Cycle> cycles = ab_cycles(tour, donor_mates(search, tour, adjacent));
    for (int k = static_cast<int>(cycles.size()); k > 1; --k)
        std::swap(cycles[k - 1], cycles[search.rng->below(k)]);
    const double limit = state.total().length * (3.0 / n + 0.002);
    int taken = 0;
    for (const Cycle& cycle : cycles) {
        if (taken >= most_cycles || share_spent()) break;
        for (std::size_t k = 0; k < cycle.size(); k += 2)
            if (tour.mate(cycle[k]) != cycle[k + 1]) tour.exchange(cycle[k], cycle[k + 1]);
        if (tour.close(sampled_blocks, limit) &&
            tour.try_keep(state.noise() - slack * state.edge_cost(), false))
            ++taken;
        else
            tour.take_back();
    }
    if (taken > 0) tour.realise(tour.order());
    return taken > 0;
}

}  // namespace coevo::ttp::detail
