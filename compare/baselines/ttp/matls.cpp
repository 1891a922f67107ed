#include <algorithm>

#include "compare/baselines/ttp/packing.hpp"

// MATLS (Mei, Li and Yao 2014).
namespace coevo::baselines::thief {
namespace {

constexpr int population_size = 30;
constexpr int lk_trials = 10;
constexpr int most_trials = 100;
constexpr int patience = 3000;

/// The first stage: 2-opt on length, between neighbours, with don't-look bits.
void shorten(const Search& search, std::vector<int>& tour) {
    const tsp::Graph& graph = search.graph;
    const int n = graph.size();
    std::vector<int> position(n);
    for (int k = 0; k < n; ++k) position[tour[k]] = k;
    std::vector<int> awake = tour;
    const auto improve = [&](int a, int side) {
        const auto beside = [&](int city) { return tour[(position[city] + n + 2 * side - 1) % n]; };
        for (const int b : graph.candidates().of(a)) {
            if (graph.distance(a, b) + graph.distance(beside(a), beside(b)) >=
                graph.distance(a, beside(a)) + graph.distance(b, beside(b)))
                continue;
            awake.insert(awake.end(), {a, b, beside(a), beside(b)});
            const int first = std::min(position[a], position[b]) + side;
            const int end = std::max(position[a], position[b]) + side;
            std::reverse(tour.begin() + first, tour.begin() + end);
            for (int k = first; k < end; ++k) position[tour[k]] = k;
            return true;
        }
        return false;
    };
    for (int steps = 1; !awake.empty() && (steps % 256 != 0 || !search.over()); ++steps) {
        const int city = awake.back();
        awake.pop_back();
        if (!improve(city, 1)) improve(city, 0);
    }
    std::ranges::rotate(tour, std::ranges::find(tour, 0));
}

std::vector<int> order_crossover(const std::vector<int>& mother, const std::vector<int>& father,
                                 Rng& rng) {
    const int n = static_cast<int>(mother.size());
    const auto [first, last] = std::minmax({rng.below(n), rng.below(n)});
    std::vector<int> child(mother.begin() + first, mother.begin() + last + 1);
    std::vector<bool> taken(n);
    for (const int city : child) taken[city] = true;
    for (int k = 1; k <= n; ++k)
        if (const int city = father[(last + k) % n]; !taken[city]) child.push_back(city);
    return child;
}

/// Single-point crossover; then the items of lowest profit / weight go until the rest fit.
std::vector<std::uint8_t> cross_packings(Search& search, const Journey& mother,
                                         const Journey& father) {
    const auto& items = search.data.items;
    std::vector<std::uint8_t> child = mother.packing;
    std::copy_n(father.packing.begin(), search.rng.below(search.data.num_items()), child.begin());
    std::vector<std::pair<double, int>> picked;
    double load = 0;
    for (int k = 0; k < search.data.num_items(); ++k) {
        if (child[k] == 0 || items[k].weight == 0) continue;
        picked.emplace_back(items[k].profit / items[k].weight, k);
        load += items[k].weight;
    }
    if (load > search.data.capacity) std::ranges::sort(picked);
    for (std::size_t k = 0; load > search.data.capacity; ++k) {
        child[picked[k].second] = 0;
        load -= items[picked[k].second].weight;
    }
    return child;
}

/// Applies the second stage, and admits the result unless it is a clone or the worst.
bool admit(Search& search, std::vector<Journey>& population, Journey journey) {
    flip_items(search, journey);
    search.offer(journey);
    if (std::ranges::count(population, journey.tour, &Journey::tour) > 0) {
        const auto twin = std::ranges::find(population, journey.tour, &Journey::tour);
        if (journey.objective <= twin->objective + noise(twin->objective)) return false;
        population.erase(twin);
    }
    const auto place = std::ranges::upper_bound(population, journey.objective, std::greater{},
                                                &Journey::objective);
    const bool leads = place == population.begin();
    population.insert(place, std::move(journey));
    if (population.size() > population_size) population.pop_back();
    return leads;
}

}  // namespace

void matls(Search& search) {
    std::vector<Journey> population;
    const double breed_from = (1 + search.progress()) / 2;
    for (int trial = 0; trial < most_trials && population.size() < population_size; ++trial) {
        const auto tour = search.fresh_tour(trial < lk_trials ? search.data.num_cities() : 0);
        admit(search, population,
              better(pack_by_insertion(search, tour), pack_by_insertion(search, reversed(tour))));
        if (search.progress() >= std::min(breed_from, 1.0)) break;
    }
    for (int idle = 0; idle < patience && !search.over(); ++idle) {
        const int size = static_cast<int>(population.size());
        const int chosen = search.rng.below(size);
        const Journey& mother = population[chosen];
        const Journey& father = population[(chosen + 1 + search.rng.below(size - 1)) % size];
        std::vector<int> tour = order_crossover(mother.tour, father.tour, search.rng);
        shorten(search, tour);
        Journey child = better(search.evaluate(tour, cross_packings(search, mother, father)),
                               pack_by_insertion(search, tour));
        child = better(std::move(child), pack_by_insertion(search, reversed(tour)));
        if (admit(search, population, std::move(child))) idle = 0;
    }
}

}  // namespace coevo::baselines::thief
