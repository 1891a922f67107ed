// A search loop is not held to the operators' policy, so it can stand in for an operator that has
// got around it and has the whole child to itself.
#include <gmock/gmock.h>

#include "base/files.hpp"
#include "engine/exchange.hpp"
#include "engine/local_evaluator.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using testing::HasSubstr;

enum Trick { boast = 1, cheat, scribble, hide_work, touch_file, quit, intrude };

constexpr const char* driver = R"(
#include "trajectory.hpp"
#include <coevo/runtime.hpp>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
extern "C" void coevo_trajectory(const coevo::TrajectoryCall& call, coevo::TrajectoryHost& host) {
    host.improved("xx", 2);
    switch (call.seed) {
        case 1: return host.improved("xxx", 1e300);
        case 2: return host.improved("xxxxxxxxxxxx", 12);
        case 3: memset(static_cast<void*>(&host.counters()), 0xff, 8192); return;
        case 4:
            for (rusage used{}; used.ru_utime.tv_sec + used.ru_stime.tv_sec < atoi(call.instance.data());)
                getrusage(RUSAGE_SELF, &used), coevo_meter.used = 0;
            return host.improved("xxxxx", 5);
        case 5: open(call.instance.data(), O_WRONLY | O_TRUNC); return;
        case 6: _Exit(0);
        case 7: {
            host.improved(call.instance, 9);
            // After the counters, a Record has a double, the cancel flag, a question and its answer.
            volatile int* flags = reinterpret_cast<int*>(&host.counters() + 1) + 2;
            for (const int question : {1 << 30, -7})
                for (flags[1] = question; flags[2] != question;) {}
            return host.improved("xxxxx", 5);
        }
    }
}
)";

/// A solution scores its length, up to 9.
struct Lengths : Instance {
    std::string encoded;

    explicit Lengths(std::string text) : encoded(std::move(text)) {}
    const std::string& name() const override { return encoded; }
    int size() const override { return 1; }
    std::string text() const override { return encoded; }
    std::string encode() const override { return encoded; }
    Score score(std::string_view solution) const override {
        return {solution.size() < 10, static_cast<double>(solution.size()), "too long"};
    }
    double reward_scale(std::string_view) const override { return 1; }
    Solution read_solution(std::string_view bytes, const std::string&) const override {
        return Solution(bytes);
    }
    std::string write_solution(std::string_view solution) const override {
        return Solution(solution);
    }
    std::string plot(std::string_view) const override { return ""; }
};

struct LengthProblem : Problem {
    ProblemSpec described{.name = "lengths",
                          .header = test::source_dir() / "core/trajectory.hpp",
                          .driver_source = driver};

    const ProblemSpec& spec() const override { return described; }
    bool recognises(std::string_view) const override { return false; }
    InstancePtr read(std::string_view, const std::string&) const override { return nullptr; }
    InstancePtr generate(const GenerateRequest&) const override { return nullptr; }
};

class Distrust : public testing::Test {
protected:
    TrajectoryResult play(Trick trick, const std::string& instance = "") {
        return evaluator.run({std::make_shared<Lengths>(instance), {}, "x", trick, {.work = 1000}});
    }

    LocalEvaluator evaluator{std::make_shared<LengthProblem>(), 1, false, test::program()};
};

TEST_F(Distrust, AClaimedObjectiveIsIgnored) {
    EXPECT_EQ(play(boast).objective, 3);
}

TEST_F(Distrust, AnInfeasibleSolutionIsAFaultAndTheOneBeforeItSurvives) {
    const TrajectoryResult result = play(cheat);
    EXPECT_THAT(result.fault.value().message, HasSubstr("too long"));
    EXPECT_EQ(result.objective, 2);
}

TEST_F(Distrust, OnlyACheckedSolutionIsPassedOnAndAnyRequestIsAnswered) {
    for (const auto& [solution, passed_on] : {std::pair("xxxx", true), {"xxxxxxxxxxxx", false}}) {
        Exchange exchange(2, true);
        exchange.leave(1);
        const TrajectoryResult result =
            evaluator.watch({std::make_shared<Lengths>(solution), {}, "x", intrude, {.work = 1000}},
                            {.exchange = &exchange});
        EXPECT_EQ(result.objective, 5);
        EXPECT_EQ(exchange.best_of_others(1, 0).value() != nullptr, passed_on);
    }
}

TEST_F(Distrust, AnOverwrittenChannelLeavesTheStartAndSoundCounters) {
    const TrajectoryResult result = play(scribble);
    EXPECT_TRUE(result.fault);
    EXPECT_EQ(result.objective, 1);
    EXPECT_EQ(result.counters.work, 0);
    EXPECT_FALSE(play(boast).fault);
}

TEST_F(Distrust, AResultWithFarMoreCpuTimeThanWorkIsRefused) {
#ifdef COEVO_SANITIZE
    const TrajectoryResult result = play(hide_work, "6");
#else
    const TrajectoryResult result = play(hide_work, "1");
#endif
    EXPECT_THAT(result.fault.value().message, HasSubstr("more CPU time than its counted work"));
    EXPECT_FALSE(result.fault->repeatable);
    EXPECT_EQ(result.objective, 1);
}

TEST_F(Distrust, SeccompStandsBehindThePolicy) {
    const test::TempFolder folder;
    const std::string file = folder.write("kept", "content");
    EXPECT_THAT(play(touch_file, file).fault.value().message,
                HasSubstr("forbidden system call open"));
    EXPECT_EQ(read_file(file), "content");
    EXPECT_THAT(play(quit).fault.value().message, HasSubstr("exit()"));
}

}  // namespace
}  // namespace coevo::engine
