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

/// Each part runs for a set share of the budget, which is what it must be booked.
TEST(Profile, BooksWorkToOwnFunctionsAndToolsWhetherInlinedOrNot) {
    const std::string pack = R"(
        [[gnu::always_inline]] inline void spin(FastEnv& env) {
            for (double end = env.progress() + 0.003; env.progress() < std::min(end, 1.0);)
                for (volatile int step = 0; step < 1000;) step = step + 1;
        }
        [[gnu::noinline]] void order(std::vector<int>& values, FastEnv& env) {
            for (double end = env.progress() + 0.006; env.progress() < std::min(end, 1.0);) {
                std::reverse(values.begin(), values.end());
                std::stable_sort(values.begin(), values.end());
            }
        }
        Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
            std::vector<int> values = tour;
            while (!env.should_stop()) {
                spin(env);
                order(values, env);
                for (double end = env.progress() + 0.009; env.progress() < std::min(end, 1.0);)
                    env.evaluate(tour, packing);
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
    EXPECT_LT(share_of(work, evaluator_entry), 0.02);
    EXPECT_EQ(evaluator.profile(task).operators[1].front().share, work.front().share);
}

TEST(Profile, TellsWhenTheGainsComeAndStop) {
    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator(problem, 1, false, program());
    TrajectoryTask task{problem->generate({.size = 200}), seed_team(*problem), {}, 1, {40'000'000}};
    // From an empty knapsack there is much to gain.
    std::string tour;
    for (int city = 1; city <= 200; ++city) tour += (city == 1 ? "[" : ",") + std::to_string(city);
    task.start = task.instance->read_solution(tour + "]\n[]\n", "start");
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
