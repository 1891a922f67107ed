#include <gmock/gmock.h>

#include <filesystem>
#include <future>

#include "base/codec.hpp"
#include "base/files.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/supervision.hpp"
#include "jit/compiler.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using namespace test;
using testing::HasSubstr;

constexpr int route = 0;
constexpr int pack = 1;

class Operators : public testing::Test {
protected:
    /// "STAGE: message", or "valid".
    std::string verdict(int component, const std::string& source) {
        const Verdict verdict = evaluator.validate({component, source});
        const auto* rejection = std::get_if<Rejection>(&verdict);
        return rejection ? rejection->stage + ": " + rejection->message : "valid";
    }

    void expect_refused(const std::string& source, const std::string& stage, const char* words,
                        int component = route) {
        EXPECT_THAT(verdict(component, source),
                    testing::AllOf(testing::StartsWith(stage + ": "), HasSubstr(words)))
            << source;
    }

    /// Whatever a test has done to it, the evaluator goes on.
    void TearDown() override {
        const TrajectoryResult result = evaluator.run(task);
        EXPECT_FALSE(result.fault) << result.fault->message;
        EXPECT_TRUE(result.objective);
    }

    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator{problem, 1, false, program()};
    const TrajectoryTask task{
        problem->generate({.size = 60}), seed_team(*problem), {}, 1, {10'000'000}};
};

TEST_F(Operators, EndlessLoopsAreStoppedAlsoInInitialisers) {
    expect_refused(route_operator("while (true) {}"), "run", "should_stop");
    expect_refused(
        route_operator("if (value) return {};", "int spin() { for (;;) {} } int value = spin();"),
        "run", "should_stop");
    expect_refused(route_operator("while (env.rng.below(env.num_cities()) < 10) {}"), "run",
                   "size 5");
}

TEST_F(Operators, RunawayRecursionMemoryAndOutputAreStopped) {
    expect_refused(route_operator("if (dive(1)) return {};",
                                  "int dive(int n) { volatile char frame[40000]; frame[n % 9] = 1; "
                                  "return dive(n + 1) * frame[n % 7]; }"),
                   "run", "stack");
    expect_refused(route_operator("static std::vector<char> hoard; hoard.reserve(1UL << 36);"),
                   "run", "out of memory");
    expect_refused(route_operator("static const std::string line(1 << 16, 'x'); "
                                  "for (int i = 0; i < 17; ++i) std::cout << line;"),
                   "run", "remove the printing");
}

TEST_F(Operators, CrashesExceptionsAndExitsAreNamed) {
    expect_refused(late_crash, "run", "SIGSEGV", pack);
    expect_refused(route_operator("throw std::runtime_error(\"no move\");"), "run",
                   "std::runtime_error: no move");
    expect_refused(route_operator("std::abort();"), "run", "abort()");
    expect_refused(route_operator("exit(0);"), "policy", "exit");
}

TEST_F(Operators, IndicesOutOfRangeAreCaught) {
    expect_refused(route_operator("if (tour[tour.size()]) return {};"), "run", "out of range");
    expect_refused(route_operator("env.distance(0, env.num_cities());"), "run", "outside 0..4");
}

TEST_F(Operators, ForbiddenSourcesAreNeverRun) {
    const TempFolder folder;
    const std::string foreign = folder.write("foreign.hpp", "int foreign = 1;");
    const std::string made = folder / "made";
    expect_refused(route_operator("asm(\"nop\");"), "policy", "assembly");
    expect_refused(route_operator("", "#include \"" + foreign + "\""), "policy", "include");
    expect_refused(route_operator("fopen(\"" + made + "\", \"w\"); fork(); socket(0, 0, 0);",
                                  "extern \"C\" int fork() noexcept;"
                                  "extern \"C\" int socket(int, int, int) noexcept;"),
                   "policy", "fopen, fork, socket");
    expect_refused(route_operator("Deep<0>();", "template <int n> struct Deep : Deep<n + 1> {};"),
                   "compile", "depth");
    EXPECT_FALSE(std::filesystem::exists(made));
}

TEST_F(Operators, InfeasibleComponentsAreRefusedWithTheReason) {
    expect_refused(route_operator("return Tour(tour.size(), 0);"), "feasibility", "city 0");
    expect_refused(pack_operator("return Packing(packing.size(), 1);"), "feasibility", "capacity",
                   pack);
}

TEST_F(Operators, AFaultIsChargedToTheOneRunningAndTheBestSolutionSurvives) {
    TrajectoryTask crashing = task;
    crashing.team[pack] = late_crash;
    const TrajectoryResult result = evaluator.run(crashing);
    ASSERT_TRUE(result.fault);
    EXPECT_EQ(result.fault->component, pack);
    EXPECT_EQ(result.counters.operators[pack].calls, 3);
    EXPECT_EQ(result.objective, task.instance->score(result.solution).objective);
    crashing.team.clear();
    EXPECT_GT(result.objective, evaluator.run(crashing).objective);
}

TEST_F(Operators, AnOverwrittenInstanceDoesNotChangeTheScore) {
    TrajectoryTask cheating = task;
    cheating.team[pack] = pack_operator(
        "for (int i = 0; i < env.num_items(); ++i) const_cast<ItemInfo&>(env.item(i)).profit = 1e9;"
        "Packing one(packing.size()); one[0] = 1; return one;");
    const TrajectoryResult result = evaluator.run(cheating);
    EXPECT_GT(result.counters.operators[pack].direct_gain, 1e8) << "the child was not deceived";
    EXPECT_EQ(result.objective, task.instance->score(result.solution).objective);
    EXPECT_LT(result.objective, 1e8);
}

TEST_F(Operators, EveryTrajectoryStartsFromFreshGlobals) {
    TrajectoryTask counting = task;
    counting.team[pack] = late_crash;
    counting.budget.iterations = 2;
    for (int repeat = 0; repeat < 3; ++repeat) EXPECT_FALSE(evaluator.run(counting).fault);
}

const std::string declared_values = "extern \"C\" const double coevo_values[8][1024];\n";

TEST_F(Operators, ReadRunTimeValuesFromTheirFirstInitialiserOnAndNoneAreLeftOver) {
    TrajectoryTask telling = task;
    telling.team[route] = route_operator(
        "throw std::runtime_error(std::to_string(early + int(coevo_values[1][1023])));",
        declared_values + "int early = coevo_values[0][1];");
    const auto told = [&](std::vector<Values> values) {
        telling.values = std::move(values);
        return evaluator.run(telling).fault.value().message;
    };
    EXPECT_THAT(told({{0, 40}, Values(1024, 2)}), testing::EndsWith(": 42"));
    EXPECT_THAT(told({{0, 7}}), testing::EndsWith(": 7"));
    EXPECT_THAT(told({}), testing::EndsWith(": 0"));
}

TEST_F(Operators, AreValidatedWithTheirValuesAndMayReadNoneWithout) {
    const std::string source =
        declared_values + pack_operator("if (coevo_values[1][0] != 3) std::abort();");
    const auto valid = [&](const std::string& text, double value) {
        return std::holds_alternative<ValidOperator>(
            evaluator.validate({.component = pack, .source = text, .values = {value}}));
    };
    EXPECT_TRUE(valid(source, 3));
    EXPECT_FALSE(valid(source, 4));
    expect_refused(source, "policy", "write the numbers into the code", pack);
    EXPECT_FALSE(valid("extern \"C\" double coevo_values[8][1024];" + pack_operator(""), 3));
}

TEST(Trajectories, DoNotDependOnWhichWorkerRunsThemOrWhen) {
    for (const ProblemPtr& problem : builtin_problems()) {
        const TrajectoryTask task{
            problem->generate({.size = 80}), seed_team(*problem, 1), {}, 7, {5'000'000}};
        const TrajectoryResult alone = LocalEvaluator(problem, 1, false, program()).run(task);
        ASSERT_FALSE(alone.fault) << alone.fault->message;
        LocalEvaluator crowded(problem, 2, false, program());
        std::vector<std::future<TrajectoryResult>> results(6);
        for (auto& result : results)
            result = std::async(std::launch::async, [&] { return crowded.run(task); });
        for (auto& pending : results) {
            const TrajectoryResult result = pending.get();
            EXPECT_EQ(result.solution, alone.solution);
            EXPECT_EQ(result.counters.work, alone.counters.work);
        }
    }
}

TEST(Trajectories, AreTheSameOnPlainX86_64) {
#ifdef COEVO_SANITIZE
    GTEST_SKIP() << "QEMU cannot hold a sanitizer's shadow memory";
#endif
    if (Process({"qemu-x86_64", "--version"}).wait().code != 0)
        GTEST_SKIP() << "qemu-user is absent";
    jit::Compiler compiler({resource_dir(), cache_dir()});
    for (const ProblemPtr& problem : builtin_problems()) {
        const TrajectoryTask task{
            problem->generate({.size = 80}), seed_team(*problem, 1), {}, 7, {5'000'000}};
        const TrajectoryResult native = LocalEvaluator(problem, 1, false, program()).run(task);
        Assignment plain{problem->spec(), task};
        for (const std::string& source : task.team) {
            const jit::Compiled compiled = compiler.compile_operator(
                plain.spec, static_cast<int>(plain.operators.size()), source, {.cpu = "x86-64"});
            plain.operators.push_back(std::get<jit::Object>(compiled).bytes);
        }
        const TempFolder folder;
        const Finished emulated =
            Process({"qemu-x86_64", "-cpu", "qemu64", binary_dir() / "unconfined_search",
                     folder.write("request", codec::encode(make_request(plain)))})
                .wait();
        EXPECT_EQ(emulated.out,
                  "plain " + std::to_string(native.counters.work) + " " + native.solution)
            << problem->spec().name << emulated.err;
    }
}

}  // namespace
}  // namespace coevo::engine
