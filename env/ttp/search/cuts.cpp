#include "env/ttp/search/cuts.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <span>
#include <utility>

namespace coevo::ttp::detail {
namespace {

constexpr int most_sampled_cities = 32;
constexpr int cuts_elsewhere = 12;

/// The two edges whose exchange lengthens the tour least, give or take `noise`. One is among
/// `edges`, and the other at least `gap` positions away. Without such a pair, the first edge twice.
std::array<int, 2> cheapest_contact(Search& search, std::span<const int> edges, int gap,
                                    double noise) {
    const State& state = search.state;
    const Model& model = state.model();
    const int n = model.n;
    std::array best{edges[0], edges[0]};
    double lowest = -impossible;
    const int count = static_cast<int>(edges.size());
    const int stride = 1 + count / most_sampled_cities;
    for (int k = search.rng->below(stride); k < count; k += stride) {
        charge(30);
        const int at = edges[k];
        const int next = state.city_after(at);
        const double handicap = noise * search.rng->uniform() - state.edge(at);
        for (const Model::Neighbor& near : model.near(state.city(at), model.width)) {
            const int there = state.position(near.city);
            if (const int apart = std::abs(there - at); std::min(apart, n - apart) < gap) continue;
            const int before = there > 0 ? there - 1 : n - 1;
            for (const auto& [edge, other] :
                 {std::pair(there, state.city_after(there)), {before, state.city(before)}}) {
                const double open = handicap + near.distance - state.edge(edge);
                if (open >= lowest) continue;
                charge(10);
                const double cost = open + model.distance(next, other);
                if (cost >= lowest) continue;
                lowest = cost;
                best = {at, edge};
            }
        }
    }
    return best;
}

/// Adds about `count` cuts among the ascending `edges`, one pair for each equal part of them.
void add_contacts(Search& search, std::span<const int> edges, int count, std::vector<int>& cuts) {
    const int size = static_cast<int>(edges.size());
    if (count >= size) {
        cuts.insert(cuts.end(), edges.begin(), edges.end());
        return;
    }
    const double mean_edge = search.state.total().length / search.state.size();
    const int pairs = count / 2 + 1;
    const auto boundary = [&](std::int64_t pair) { return edges.begin() + pair * size / pairs; };
    for (int pair = 0; pair < pairs; ++pair)
        for (const int edge : cheapest_contact(search, {boundary(pair), boundary(pair + 1)},
                                               std::max(3, size / count), mean_edge))
            cuts.push_back(edge);
}

}  // namespace

std::vector<int> cheap_cuts(Search& search, int count) {
    const State& state = search.state;
    const int n = state.size();
    const double long_edge = state.total().length * std::max(3.0 / n, 0.5 / count);
    std::vector<int> cuts;
    for (int k = 0; k < n; ++k)
        if (state.edge(k) > long_edge) cuts.push_back(k);
    std::vector<int> edges(n);
    std::iota(edges.begin(), edges.end(), 0);
    charge(100 + n);
    const int rest = std::max(count / 2, count - static_cast<int>(cuts.size()));
    add_contacts(search, edges, count >= n ? n : rest, cuts);
    return cuts;
}

std::vector<int> cheap_cuts_around(Search& search, int count, int city, int cities) {
    const State& state = search.state;
    const Model& model = state.model();
    std::vector<std::uint8_t> reached(model.n);
    std::vector<int> edges{state.position(city)};
    reached[city] = 1;
    for (std::size_t k = 0; k < edges.size() && std::ssize(edges) < cities; ++k)
        for (const Model::Neighbor& near : model.near(state.city(edges[k]), model.width))
            if (std::exchange(reached[near.city], 1) == 0)
                edges.push_back(state.position(near.city));
    std::ranges::sort(edges);
    charge(50 * std::ssize(edges));
    std::vector<int> cuts = cheap_cuts(search, cuts_elsewhere);
    add_contacts(search, edges, count, cuts);
    return cuts;
}

}  // namespace coevo::ttp::detail
