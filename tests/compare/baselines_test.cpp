#include "compare/baselines/baselines.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/files.hpp"
#include "compare/baselines/tpp/trip.hpp"
#include "env/problems.hpp"
#include "env/tpp/generator.hpp"
#include "env/tpp/scorer.hpp"
#include "env/ttp/problem.hpp"
#include "tests/support/folders.hpp"

namespace coevo::baselines {
namespace {

/// The budget is a number of looks at it, which the machine's load does not change.
Score solve(const Baseline& baseline, const Instance& instance, double looks,
            std::uint64_t seed = 1) {
    double taken = 0;
    return instance.score(baseline.solve(instance, seed, [&] { return ++taken / looks; }));
}

TEST(Baselines, AreFeasibleOnEveryKindOfInstanceAtAnyBudget) {
    for (const Baseline& baseline : all())
        for (int index = 0; index < 9; ++index)
            for (const int size : {2, 3, 12}) {
                const InstancePtr instance =
                    builtin_problem(baseline.problem)->generate({size, 1, index});
                for (const double looks : {1, 7, 2000}) {
                    const Score score = solve(baseline, *instance, looks);
                    ASSERT_TRUE(score.feasible) << baseline.name << ": " << score.message;
                }
            }
}

TEST(Baselines, SolveDegenerateThieves) {
    const std::vector<ttp::Data::Item> items{{5, 0, 0, 1}, {9, 1, 1, 2}, {0, 0, 1, 3}};
    for (const char* name : {"s5", "matls", "coco"}) {
        const auto objective = [&](const ttp::Data& data) {
            return solve(*find(name), *ttp::make_instance("test", data), 300).objective;
        };
        EXPECT_EQ(objective({.cities = {{0, 0}}, .rent = 1}), 0) << name;
        EXPECT_EQ(objective({.cities = {{0, 0}, {0, 1}}, .items = items, .rent = 1}), 3) << name;
        EXPECT_EQ(objective({.cities = {{0, 0}, {0, 1}}, .items = items, .capacity = 1}), 14)
            << name;
    }
}

TEST(Baselines, RepeatWithTheirSeed) {
    for (const Baseline& baseline : all()) {
        const InstancePtr instance = builtin_problem(baseline.problem)->generate({40, 2, 1});
        EXPECT_EQ(solve(baseline, *instance, 500, 3).objective,
                  solve(baseline, *instance, 500, 3).objective);
    }
}

/// Over every route that begins with `tour`.
double cheapest(const tpp::Data& data, std::vector<int> tour = {0}) {
    const Score score = tpp::score(data, {tour, tpp::cheapest_purchases(data, tour)});
    double best = score.feasible ? score.objective : 1e300;
    for (int market = 1; market < data.markets; ++market) {
        if (std::ranges::count(tour, market) > 0) continue;
        tour.push_back(market);
        best = std::min(best, cheapest(data, tour));
        tour.pop_back();
    }
    return best;
}

TEST(Baselines, MatchBruteForceOnTinyPurchasers) {
    for (const char* kind : {"class3", "class4", "class2", "asymmetric"}) {
        const InstancePtr instance = builtin_problem("tpp")->generate({7, 1, 0, kind});
        const double optimum = cheapest(tpp::decode_data(instance->encode()));
        for (const char* name : {"dmd-ata", "alns", "ta"})
            EXPECT_EQ(solve(*find(name), *instance, 20'000).objective, optimum) << name << kind;
    }
}

TEST(BaselineTrip, PricesAMarketAsTheScorerDoes) {
    for (const char* kind : {"class3", "class4", "asymmetric"}) {
        const purchaser::Region region(tpp::generate({15, 4, 0, kind}, 6));
        const auto score = [&](const std::vector<int>& tour) {
            return tpp::score(region.data, {tour, tpp::cheapest_purchases(region.data, tour)});
        };
        std::vector<int> route(15);
        std::iota(route.begin(), route.end(), 0);
        purchaser::Trip trip(region);
        trip.assign(route);
        for (int position = 14; position > 0; --position) {
            const int market = trip.route()[position];
            const double before = score(trip.route()).objective;
            const double loss = trip.loss(market);
            const double shortcut = trip.shortcut(position);
            EXPECT_EQ(trip.cost(), before);
            trip.remove(position);
            const Score after = score(trip.route());
            ASSERT_EQ(std::isfinite(loss), after.feasible);
            EXPECT_EQ(trip.saving(market), trip.cost() - before + shortcut);
            if (after.feasible)
                EXPECT_EQ(after.objective, before + loss - shortcut);
            else
                trip.insert(market, position);
        }
    }
}

double public_result(const char* name, const std::string& file, double looks) {
    const Baseline& baseline = *find(name);
    const auto path = test::benchmark_files() / baseline.problem / file;
    return solve(baseline, *builtin_problem(baseline.problem)->read(read_file(path), path), looks)
        .objective;
}

TEST(Baselines, ComeCloseToTheAuthorsCoco) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/instances");
    const std::string file = "instances/a280_n1395_uncorr-similar-weights_05.ttp";
    constexpr double authors = 116395.83;
    EXPECT_GT(public_result("coco", file, 8'000), 0.96 * authors);
    EXPECT_GT(public_result("s5", file, 1'500), 0.92 * authors);
    EXPECT_GT(public_result("matls", file, 5'000), 0.92 * authors);
}

TEST(Baselines, ReachAProvenPurchaserOptimum) {
    SKIP_WITHOUT_BENCHMARK_FILES("tpp/class3");
    for (const char* name : {"dmd-ata", "alns", "ta"})
        EXPECT_EQ(public_result(name, "class3/EEuclideo.50.50.1.tpp", 30'000), 1856) << name;
}

}  // namespace
}  // namespace coevo::baselines
