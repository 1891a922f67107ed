#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "core/settings.hpp"
#include "engine/microbench/figures.hpp"
#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

/// A problem with samples of 4 and 12 items, and no generator.
class WithSamples : public testing::Test {
protected:
    Finished solve(std::vector<std::string> words) const {
        words.insert(words.begin(), {"solve", problem + "/samples/twelve.txt", "--problem", problem,
                                     "--pair", "seed"});
        return run_program(words);
    }

    const TempFolder folder;
    const std::string problem = copy_of_problem("knapsack", folder);
};

TEST_F(WithSamples, SolveSaysThatJobsDecideAWorkBudgetsResult) {
    EXPECT_THAT(solve({"--work", "1e5", "--jobs", "2"}).out,
                HasSubstr("It repeats with --work 100000 --seed 1 --jobs 2; another --jobs"));
    const std::string json = solve({"--work", "1e5", "--jobs", "2", "--json"}).out;
    EXPECT_EQ(number_in(json, "jobs"), 2);
    EXPECT_THAT(json, HasSubstr(R"("repeat_with": "--work 100000 --seed 1 --jobs 2")"));
    EXPECT_THAT(solve({"--time", "0.1", "--jobs", "1"}).out, Not(HasSubstr("repeats")));
}

TEST_F(WithSamples, SolveWarnsWhenNoOperatorRan) {
    EXPECT_THAT(solve({"--work", "1", "--jobs", "1"}).err, HasSubstr("no operator ran"));
    EXPECT_THAT(solve({"--work", "1e6", "--jobs", "1"}).err, Not(HasSubstr("no operator ran")));
}

TEST_F(WithSamples, GenerateNamesASampleByItsOwnSizeAndWritesItOnce) {
    const Finished finished = run_program(
        {"generate", problem, "--size", "100", "--count", "3", "--out", folder / "out"});
    EXPECT_EQ(finished.out, folder / "out/knapsack-12-1-1.txt\n");
    EXPECT_THAT(finished.err, HasSubstr("sample twelve, of size 12, stands in"));
}

TEST_F(WithSamples, BenchLabelsASampleWithItsOwnSizeAndClaimsNoRateOfUncountedMoves) {
    folder.write("pair/choice.cpp",
                 "Choice choice_operator(const Choice& choice, FastEnv&) { return choice; }");
    const Finished finished = run_program(
        {"bench", folder / "pair", "--problem", problem, "--sizes", "100,5000", "--work", "1e5",
         "--benchmark_filter=choice/late", "--benchmark_min_time=0.01", "--json"});
    EXPECT_THAT(finished.out, HasSubstr(R"("choice/late/12")")) << finished.err;
    EXPECT_THAT(finished.out, Not(ContainsRegex("late/(100|5000)|moves_per_second")));
    EXPECT_THAT(finished.err, HasSubstr("stands in for an instance of size 5000"));
}

TEST_F(WithSamples, TheMeanRowOfBenchHoldsTheRatioOfTheMeans) {
    // A's work a call differs widely from one trajectory's seed to the next, and B's does not.
    const auto working = [&](const std::string& name, const std::string& rounds) {
        return folder.write(name,
                            "Choice choice_operator(const Choice& choice, FastEnv& env) { static "
                            "const int rounds = " +
                                rounds +
                                "; static volatile int sum; for (int i = 0; i < rounds; ++i) sum = "
                                "i; return choice; }");
    };
    const std::string json =
        output_of({"bench", working("a.cpp", "10 << env.rng.below(8)"), working("b.cpp", "300"),
                   "--problem", problem, "--sizes", "12", "--work", "3e5",
                   "--benchmark_filter=choice/late", "--benchmark_min_time=0.01", "--json"});
    const std::string first = json.substr(json.find("A/choice/late/12_mean"));
    const std::string second = json.substr(json.find("B/choice/late/12_mean"));
    EXPECT_GT(number_in(json.substr(json.find("A/choice/late/12_cv")), "work_per_call"), 0.2);
    EXPECT_NEAR(number_in(second, "ratio:work_per_call"),
                number_in(second, "work_per_call") / number_in(first, "work_per_call"), 1e-9);
}

TEST(BenchTable, GivesTheRatioOfTheMeansAndADashForWhatWasNotMeasured) {
    // The ratios 10 and 0.19 average 5.1. The residuals B - A / 2 are 9.5 and -9.5, over A's
    // mean 16.
    const std::string table =
        engine::comparison_table({{"route",
                                   {{{"gain", 1}}, {{"gain", 31}}},
                                   {{{"gain", 10}, {"moves", 4}}, {{"gain", 6}, {"moves", 8}}}}});
    EXPECT_THAT(table, ContainsRegex("gain +16 +8  0.50 \\+- 0.59\n"));
    EXPECT_THAT(table, ContainsRegex("moves +- +6  -"));
}

std::string hint_for(const std::string& key) {
    try {
        Settings settings;
        assign_setting(settings, key + "=1");
    } catch (const InputError& error) {
        const std::string message = error.what();
        return message.substr(message.find("; ") + 2);
    }
    return "accepted";
}

TEST(SettingHints, NameWhatIsNearOrMeantAndOtherwiseGuessNothing) {
    for (const char* key : {"time", "trajectory.seconds", "limits.time", "timeout"})
        EXPECT_THAT(hint_for(key), ContainsRegex("'trajectory.work'.*'limits.max_time'")) << key;
    for (const char* key : {"popluation", "pop", "population_size", "selection.population"})
        EXPECT_EQ(hint_for(key), "did you mean 'breeding.population'?") << key;
    EXPECT_EQ(hint_for("sede"), "did you mean 'seed'?");
    EXPECT_EQ(hint_for("cost"), "did you mean 'limits.max_cost'?");
    EXPECT_EQ(hint_for("ablation.jiont"), "did you mean 'ablation.joint'?");
    EXPECT_EQ(hint_for("threads"), "use the flag --jobs");
    EXPECT_THAT(hint_for("limits.memory"), testing::StartsWith("[limits] has max_cost, "));
    for (const char* key : {"banana", "x", "elitism", "verbose"})
        EXPECT_THAT(hint_for(key), testing::StartsWith("docs/settings.md lists")) << key;
}

}  // namespace
}  // namespace coevo::test
