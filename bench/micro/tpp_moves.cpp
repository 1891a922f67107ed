// TPP move tests at 200 markets and 200 products, against rebuilding the purchases.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <ctime>

#include "env/tpp/generator.hpp"
#include "env/tpp/search/model.hpp"

namespace {

using namespace coevo::tpp;

constexpr int size = 200;

/// A locally optimal solution.
struct Scene {
    explicit Scene(const char* kind)
        : model(generate({size, 1, 0, kind}, size)), env(model.make_env()), solution(env, {0}) {
        solution.repair();
        solution.improve_all();
        for (int market = 1; market < size; ++market)
            (solution.visited(market) ? visited : unvisited).push_back(market);
    }

    kernel::Model model;
    FastEnv env;
    WorkingSolution solution;
    std::vector<int> visited;
    std::vector<int> unvisited;
};

/// The cost of the cheapest purchases, from sellers that are sorted already and with no plan built.
std::int64_t cheapest_sum(const kernel::Model& model, const std::vector<std::uint8_t>& visited) {
    std::int64_t cost = 0;
    for (int product = 0; product < model.products; ++product) {
        int wanted = model.demand[product];
        for (const Offer& offer : model.sellers[product]) {
            if (visited[offer.market] == 0) continue;
            const int units = std::min(wanted, offer.quantity);
            cost += std::int64_t{units} * offer.price;
            if ((wanted -= units) == 0) break;
        }
    }
    return cost;
}

/// With each market in turn added or dropped.
void sum_for_each_market(const Scene& scene) {
    std::vector<std::uint8_t> visited(size);
    for (const int market : scene.solution.tour()) visited[market] = 1;
    for (int market = 1; market < size; ++market) {
        visited[market] ^= 1;
        benchmark::DoNotOptimize(cheapest_sum(scene.model, visited));
        visited[market] ^= 1;
    }
}

double cpu_seconds_of(const auto& action) {
    const std::clock_t began = std::clock();
    action();
    return static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
}

/// Times `pass`, which returns how many tests it made. `speedup` compares a test with rebuilding
/// the plan, `speedup_over_sum` with only adding up its cost, and `ns_per_unit` shows how well the
/// work meter tracks time.
void measure(benchmark::State& state, Scene& scene, const auto& pass) {
    constexpr int repeats = 10;
    const double rebuilding = cpu_seconds_of([&] {
        for (int i = 0; i < repeats * (size - 1); ++i)
            benchmark::DoNotOptimize(scene.env.greedy_purchase(scene.solution.tour()));
    });
    const double summing = cpu_seconds_of([&] {
        for (int i = 0; i < repeats; ++i) sum_for_each_market(scene);
    });
    double tests = 0;
    const std::int64_t work_before = coevo_meter.used;
    const double seconds = cpu_seconds_of([&] {
        for (auto _ : state) {
            scene.solution.undo();  // Forgets the answers of the last pass.
            tests += static_cast<double>(pass());
        }
    });
    const double as_many_tests = repeats * (size - 1) * seconds / tests;
    state.counters["ns_per_test"] = 1e9 * seconds / tests;
    state.counters["speedup"] = rebuilding / as_many_tests;
    state.counters["speedup_over_sum"] = summing / as_many_tests;
    state.counters["ns_per_unit"] =
        1e9 * seconds / static_cast<double>(coevo_meter.used - work_before);
}

/// Times `test` on each of the markets.
void measure_each(benchmark::State& state, Scene& scene, const std::vector<int>& markets,
                  const auto& test) {
    scene.solution.commit();
    measure(state, scene, [&] {
        for (const int market : markets) benchmark::DoNotOptimize(test(market));
        return markets.size();
    });
}

void tpp_cheapest_sum(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    for (auto _ : state) sum_for_each_market(scene);
    state.SetItemsProcessed(state.iterations() * (size - 1));
    state.counters["visited"] = scene.solution.size();
}

void tpp_add_test(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.unvisited, [&](int m) { return scene.solution.add_delta(m); });
}

void tpp_drop_test(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.visited, [&](int m) { return scene.solution.drop_delta(m); });
}

void tpp_swap_test(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.unvisited, [&](int in) {
        return scene.solution.swap_delta(scene.visited[in % scene.visited.size()], in);
    });
}

void tpp_drop_and_add(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.visited,
                 [&](int m) { return scene.solution.drop(m) && scene.solution.add(m); });
}

void tpp_kick_and_descent(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    WorkingSolution& s = scene.solution;
    measure_each(state, scene, scene.visited, [&](int market) {
        s.undo();
        s.drop_run(s.position(market), 3);
        s.repair(1);
        return s.improve();
    });
}

void tpp_rebuild(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.visited,
                 [&](int) { return scene.env.greedy_purchase(scene.solution.tour()).size(); });
}

void tpp_new_working_solution(benchmark::State& state, const char* kind) {
    Scene scene(kind);
    measure_each(state, scene, scene.visited,
                 [&](int) { return WorkingSolution(scene.env, scene.solution.tour()).cost(); });
}

#define ON_BOTH_KINDS(function)                         \
    BENCHMARK_CAPTURE(function, unit_demand, "class3"); \
    BENCHMARK_CAPTURE(function, limited_supply, "class4")

ON_BOTH_KINDS(tpp_cheapest_sum);
ON_BOTH_KINDS(tpp_add_test);
ON_BOTH_KINDS(tpp_drop_test);
ON_BOTH_KINDS(tpp_swap_test);
ON_BOTH_KINDS(tpp_drop_and_add);
ON_BOTH_KINDS(tpp_kick_and_descent);
ON_BOTH_KINDS(tpp_rebuild);
ON_BOTH_KINDS(tpp_new_working_solution);

}  // namespace
