#include <gmock/gmock.h>

#include "engine/local_evaluator.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using namespace test;

double share_of(const WorkProfile& profile, const std::string& function) {
    const auto found = std::ranges::find(profile, function, &FunctionShare::function);
    return found == profile.end() ? 0 : found->share;
}

/// Each part reads the meter, and so knows what it must be booked.
TEST(Profile, BooksWorkToOwnFunctionsAndToolsWhetherInlinedOrNot) {
    const std::string pack = R"(
        long until(long units) { return coevo_meter.used + units; }
        [[gnu::always_inline]] inline void spin(FastEnv& env) {
            for (long end = until(100'000); coevo_meter.used < end;) env.rng = coevo::Rng(end);
        }
        [[gnu::noinline]] void order(std::vector<int>& values) {
            for (long end = until(200'000); coevo_meter.used < end;) {
                std::reverse(values.begin(), values.end());
                std::stable_sort(values.begin(), values.end());
            }
        }
        Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
            std::vector<int> values = tour;
            while (!env.should_stop()) {
                spin(env);
                order(values);
                for (long end = until(300'000); coevo_meter.used < end;) env.evaluate(tour, packing);
            }
            return packing;
        })";
    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator(problem, 1, false, program());
    TrajectoryTask task{problem->generate({.size = 60}), seed_team(*problem), {}, 1, {20'000'000}};
    task.team[1] = pack;
    const TeamProfile profile = evaluator.profile(task);
    ASSERT_EQ(profile.operators.size(), 2);
    const WorkProfile& work = profile.operators[1];
    EXPECT_NEAR(share_of(work, "spin"), 1 / 6.0, 0.02);
    EXPECT_NEAR(share_of(work, "order"), 2 / 6.0, 0.02);
    EXPECT_NEAR(share_of(work, "FastEnv::evaluate"), 3 / 6.0, 0.02);
    EXPECT_LT(share_of(work, evaluator_entry), 0.01);
    EXPECT_EQ(evaluator.profile(task).operators[1].front().share, work.front().share);
}

TEST(Profile, TellsWhenTheGainsComeAndStop) {
    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator(problem, 1, false, program());
    TrajectoryTask task{problem->generate({.size = 200}), seed_team(*problem), {}, 1, {40'000'000}};
    // Both operators search only in the third quarter of the trajectory.
    for (std::string& source : task.team) {
        const bool routes = &source == &task.team.front();
        source.insert(source.find('{', source.find("_operator(")) + 1,
                      std::string("if (env.progress() < 0.5 || env.progress() > 0.75) return ") +
                          (routes ? "tour;" : "packing;"));
    }
    const std::optional<GainTimes> gains = evaluator.profile(task).gains;
    ASSERT_TRUE(gains);
    EXPECT_GE(gains->half, 0.5);
    EXPECT_LE(gains->half, gains->nine_tenths);
    EXPECT_LE(gains->last, 0.8);
}

}  // namespace
}  // namespace coevo::engine
