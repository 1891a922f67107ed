#pragma once

#include <algorithm>
#include <cmath>
#include <coevo/ttp.hpp>
#include <numeric>

#include "env/ttp/scorer.hpp"
#include "env/ttp/search/context.hpp"

namespace coevo::ttp {

/// Some have no items, no rent, no capacity, cities at one point, weightless items, or items in
/// city 0.
inline Data random_data(int cities, int items, std::uint64_t seed) {
    Rng rng(seed);
    Data data;
    const int side = seed % 5 == 4 ? 4 : 1000;
    for (int c = 0; c < cities; ++c)
        data.cities.push_back({1.0 * rng.below(side), 1.0 * rng.below(side)});
    double total_weight = 0;
    for (int i = 0; i < items; ++i) {
        const double weight = rng.below(20) == 0 ? 0 : 1 + rng.below(1000);
        data.items.push_back({1000 * rng.uniform(), weight, rng.below(cities), i + 1});
        total_weight += weight;
    }
    data.capacity = seed % 13 == 12 ? 0 : std::floor(total_weight * (1 + rng.below(11)) / 10);
    data.rent = seed % 11 == 10 ? 0 : (1 + items) * 200 * rng.uniform() / side / std::sqrt(cities);
    data.rounding = seed % 2 == 0 ? tsp::Rounding::up : tsp::Rounding::nearest;
    return data;
}

/// An instance with its FastEnv and a random feasible solution.
struct Case {
    Case(int cities, int items, std::uint64_t seed)
        : data(random_data(cities, items, seed)),
          context(data, seed, 1e9),
          env(context.env),
          tour(cities),
          packing(items) {
        std::iota(tour.begin(), tour.end(), 0);
        std::shuffle(tour.begin() + 1, tour.end(), env.rng);
        double room = data.capacity;
        for (int i = 0; i < items; ++i) {
            packing[i] = env.rng.below(2) == 0 && data.items[i].weight <= room;
            room -= packing[i] * data.items[i].weight;
        }
    }

    /// By the plain scorer; -infinity if it refuses.
    double scored(const Tour& some_tour, const Packing& some_packing) const {
        const Score result = score(data, some_tour, some_packing);
        return result.feasible ? result.objective : -HUGE_VAL;
    }
    double scored(const WorkingSolution& s) const { return scored(s.tour(), s.packing()); }
    double tolerance() const {
        return 1e-9 * (1000.0 * data.num_items() + std::abs(scored(tour, packing)));
    }

    Data data;
    detail::Context context;
    FastEnv& env;
    Tour tour;
    Packing packing;
};

/// Calls `check` on cases from one city to beyond the distance matrix, some ending on a block.
template <class Check>
void for_each_case(Check check) {
    std::uint64_t seed = 0;
    for (int round = 0; round < 3; ++round) {
        for (const int cities : {1, 2, 3, 4, 7, 15, 16, 17, 32, 100, round == 0 ? 700 : 50}) {
            Case c(cities, seed % 7 == 6 ? 0 : cities * (1 + round), seed);
            check(c);
            ++seed;
        }
    }
}

/// A move of any kind, which may be empty.
inline TtpMove any_move(FastEnv& env, WorkingSolution& s) {
    const int n = env.num_cities();
    const int m = env.num_items();
    const int kind = env.rng.below(8);
    if (kind < 2 && m > 0) {
        const int item = env.rng.below(m);
        return kind == 0 ? s.flip(item) : s.flip(item, env.rng.below(m));
    }
    if (kind < 4 && n > 1) {
        const int first = 1 + env.rng.below(n - 1);
        const int last = first + env.rng.below(n - first);
        return kind == 2 ? s.reversal(first, last)
                         : s.shift(first, last, env.rng.below(n), first % 2 == 0);
    }
    if (kind == 4) return s.random_2opt();
    if (kind == 5) return s.random_or_opt(4);
    return kind == 6 ? s.random_3opt() : s.random_bridge(9);
}

}  // namespace coevo::ttp
