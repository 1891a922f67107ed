// What one TTP move costs. The argument is the number of cities; the counter `units` is what the
// work meter charged, which should be near the time in nanoseconds.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <map>

#include "env/ttp/generator.hpp"
#include "env/ttp/search/context.hpp"

namespace coevo::ttp {
namespace {

constexpr std::size_t sample_size = 4096;

/// A locally optimal solution of a generated instance, and 2-opt moves between near neighbours.
struct Scene {
    explicit Scene(int cities)
        : context(generate({cities, 1, 0, "uniform,uncorr,items=1,capacity=5"}).data, 1, 1e9),
          env(context.env),
          solution(env, env.fresh_tour(cities), Packing(env.num_items())) {
        solution.restart(solution.tour());
        solution.descend();
        solution.save();
        while (reversals.size() < sample_size) {
            const int city = env.rng.below(cities);
            const int a = solution.position_of(city);
            const int b = solution.position_of(env.neighbors(city)[env.rng.below(8)]);
            if (std::abs(a - b) < 2) continue;
            stretches.emplace_back(std::min(a, b) + 1, std::max(a, b));
            reversals.push_back(solution.reversal(std::min(a, b) + 1, std::max(a, b)));
            shifts.push_back(solution.random_or_opt());
        }
    }

    detail::Context context;
    FastEnv& env;
    WorkingSolution solution;
    std::vector<std::pair<int, int>> stretches;
    std::vector<TtpMove> reversals;
    std::vector<TtpMove> shifts;
};

Scene& scene_of(const benchmark::State& state) {
    static std::map<int, Scene> scenes;
    const int cities = static_cast<int>(state.range(0));
    return scenes.try_emplace(cities, cities).first->second;
}

/// Times `step(scene, solution, k)` on a copy of the scene's solution, k cycling through the
/// sample.
template <class Step>
void measure(benchmark::State& state, Step step) {
    Scene& scene = scene_of(state);
    WorkingSolution solution = scene.solution;
    const std::int64_t before = coevo_meter.used;
    std::size_t k = 0;
    for (auto _ : state) benchmark::DoNotOptimize(step(scene, solution, k++ % sample_size));
    state.counters["units"] = {static_cast<double>(coevo_meter.used - before),
                               benchmark::Counter::kAvgIterations};
}

void ttp_2opt_full_evaluation(benchmark::State& state) {
    Tour tour = scene_of(state).solution.tour();
    measure(state, [&](Scene& scene, WorkingSolution& s, std::size_t k) {
        const auto [first, last] = scene.stretches[k];
        std::reverse(tour.begin() + first, tour.begin() + last + 1);
        const double objective = scene.context.model.evaluate(tour, s.packing());
        std::reverse(tour.begin() + first, tour.begin() + last + 1);
        return objective;
    });
}

void ttp_2opt_exact_segment(benchmark::State& state) {
    measure(state, [](Scene& scene, auto& s, auto k) { return s.gain(scene.reversals[k]); });
}

/// The whole test: the bound, then the exact sum whenever the bound cannot refuse.
void ttp_2opt_bound_first(benchmark::State& state) {
    measure(state, [](Scene& scene, auto& s, auto k) {
        return s.bound(scene.reversals[k]) > 0 && s.gain(scene.reversals[k]) > 0;
    });
}

void ttp_or_opt_bound_first(benchmark::State& state) {
    measure(state, [](Scene& scene, auto& s, auto k) {
        return s.bound(scene.shifts[k]) > 0 && s.gain(scene.shifts[k]) > 0;
    });
}

void ttp_random_or_opt(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto) { return s.try_move(s.random_or_opt()); });
}

void ttp_item_value(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto k) { return s.item_value(static_cast<int>(k % 256)); });
}

void ttp_apply_and_undo(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto) {
        s.apply(s.random_bridge());
        s.undo();
        return s.objective();
    });
}

void ttp_kick_and_descend(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto) {
        s.apply(s.random_bridge());
        const double gain = s.descend();
        s.undo();
        return gain;
    });
}

void ttp_repack_estimate(benchmark::State& state) {
    measure(state,
            [](Scene& scene, auto& s, auto k) { return s.repack_estimate(scene.reversals[k]); });
}

void ttp_reverse_with_repack(benchmark::State& state) {
    measure(state, [](Scene& scene, auto& s, auto k) {
        s.apply_with_repack(scene.reversals[k]);
        s.undo();
        return s.objective();
    });
}

void ttp_repack(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto) { return s.repack(); });
}

void ttp_solve_marginal_items(benchmark::State& state) {
    measure(state, [](Scene&, auto& s, auto) { return s.solve_marginal_items(); });
}

void both_sizes(benchmark::internal::Benchmark* benchmark) {
    benchmark->Arg(280)->Arg(4461);
}

BENCHMARK(ttp_2opt_full_evaluation)->Apply(both_sizes);
BENCHMARK(ttp_2opt_exact_segment)->Apply(both_sizes);
BENCHMARK(ttp_2opt_bound_first)->Apply(both_sizes);
BENCHMARK(ttp_or_opt_bound_first)->Apply(both_sizes);
BENCHMARK(ttp_random_or_opt)->Apply(both_sizes);
BENCHMARK(ttp_item_value)->Apply(both_sizes);
BENCHMARK(ttp_apply_and_undo)->Apply(both_sizes);
BENCHMARK(ttp_kick_and_descend)->Apply(both_sizes);
BENCHMARK(ttp_repack_estimate)->Apply(both_sizes);
BENCHMARK(ttp_reverse_with_repack)->Apply(both_sizes);
BENCHMARK(ttp_repack)->Apply(both_sizes);
BENCHMARK(ttp_solve_marginal_items)->Apply(both_sizes);

}  // namespace
}  // namespace coevo::ttp
