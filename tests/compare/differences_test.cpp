#include "compare/differences.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <coevo/runtime.hpp>
#include <cstdio>
#include <numbers>

#include "env/problems.hpp"

namespace coevo::compare {
namespace {

Design design_of(int instances, int runs, bool until_clear = false, const char* problem = "ttp") {
    Design design{.problem = builtin_problem(problem), .runs = runs, .until_clear = until_clear};
    design.instances.resize(instances);
    design.methods.resize(2);
    return design;
}

TEST(Differences, ArePairedRelativeAndFollowTheObjective) {
    const RunResults results{{{{102}, {104}}, {{100}, {100}}}, {{{-95}, {-95}}, {{-99}, {-101}}}};
    const Difference higher = differences(design_of(2, 2), results).at(0);
    // The leads are 3% and 5%, and t is 12.706 for two samples.
    EXPECT_EQ(higher.samples, 2);
    EXPECT_NEAR(higher.interval->low, 4 - 12.7062, 1e-4);
    EXPECT_NEAR(higher.interval->high, 4 + 12.7062, 1e-4);
    EXPECT_EQ(differences(design_of(2, 2, false, "tpp"), results).at(0).percent, -4);
}

TEST(Differences, LeaveOutRunsThatOneSideFailedAndNeedTwoSamples) {
    const Difference found = differences(design_of(1, 2), {{{{110}, {}}, {{100}, {50}}}}).at(0);
    EXPECT_EQ(found.percent, 10);
    EXPECT_EQ(found.left_out, 1);
    EXPECT_EQ(verdict_of(found, 100), "unclear");
}

TEST(Differences, AreNotBlownUpByAnObjectiveNearZero) {
    const RunResults results{{{{.objective = 1}}, {{.objective = 1e-6, .scale = 100}}}};
    EXPECT_NEAR(*differences(design_of(1, 1), results).at(0).percent, 1, 1e-5);
}

double normal(Rng& rng) {
    const double radius = std::sqrt(-2 * std::log(1 - rng.uniform()));
    return radius * std::cos(2 * std::numbers::pi * rng.uniform());
}

/// Student's t with two degrees of freedom, which has no variance.
double heavy(Rng& rng) {
    const double above = normal(rng);
    return above / std::sqrt(-std::log(1 - rng.uniform()));
}

/// Exponential around 0: mostly a little worse, now and then much better.
double skewed(Rng& rng) {
    return -std::log(1 - rng.uniform()) - 1;
}

using Noise = double (*)(Rng&);

/// The share of simulated comparisons whose last interval holds the true lead. Each of several
/// instances has a lead of its own, which no number of runs averages away.
double coverage(const Design& design, Noise noise, double lead) {
    constexpr int comparisons = 1500;
    Rng rng(7);
    int covered = 0;
    for (int trial = 0; trial < comparisons; ++trial) {
        RunResults results(design.instances.size(), std::vector<std::vector<RunResult>>(2));
        std::vector<double> own(results.size(), lead);
        if (own.size() > 1)
            for (double& each : own) each += 0.5 * noise(rng);
        for (const int runs : looks(design)) {
            for (std::size_t k = 0; k < results.size(); ++k)
                while (std::ssize(results[k][0]) < runs) {
                    const double unit = 10 * std::pow(3, k % 5);
                    const double luck = 100 + normal(rng);
                    results[k][0].push_back({unit * (luck + own[k] + noise(rng))});
                    results[k][1].push_back({unit * luck});
                }
            if (all_settled(design, results)) break;
        }
        const Interval interval = differences(design, results).at(0).interval.value();
        covered += interval.low <= lead && lead <= interval.high ? 1 : 0;
    }
    const double share = static_cast<double>(covered) / comparisons;
    std::printf("instances %zu, runs %d: %.3f\n", design.instances.size(), design.runs, share);
    return share;
}

// With 1,500 comparisons a share of 95% is measured to within 1.7 points, at three deviations.
constexpr double lowest = 0.933;
// The allowance for skew widens the intervals, but must not make them idle.
constexpr double highest = 0.985;

TEST(Coverage, IsAsPromisedWithFewInstancesAndHeavyTails) {
    for (const auto& [instances, runs] : {std::pair{1, 3}, {2, 10}, {5, 3}, {30, 1}}) {
        EXPECT_NEAR(coverage(design_of(instances, runs), normal, 0.3), (lowest + highest) / 2,
                    (highest - lowest) / 2);
        EXPECT_GT(coverage(design_of(instances, runs), heavy, 0.3), lowest);
    }
}

TEST(Coverage, FallsOnlyALittleWhenLeadsAreLopsided) {
    EXPECT_GT(coverage(design_of(1, 5), skewed, 0.3), 0.9);
    EXPECT_GT(coverage(design_of(5, 3), skewed, 0.3), lowest);
    EXPECT_GT(coverage(design_of(30, 1), skewed, 0.3), lowest);
}

TEST(Coverage, SurvivesLookingUntilTheDifferenceIsClear) {
    for (const int instances : {1, 4})
        for (const auto& [noise, lead] :
             {std::pair<Noise, double>{normal, 0}, {normal, 0.3}, {heavy, 0}})
            EXPECT_GT(coverage(design_of(instances, 64 / instances, true), noise, lead), lowest);
    EXPECT_GT(coverage(design_of(1, 64, true), skewed, 0), 0.91);
}

}  // namespace
}  // namespace coevo::compare
