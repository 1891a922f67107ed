#include <gmock/gmock.h>

#include <csignal>
#include <fstream>
#include <future>

#include "base/errors.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/search.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using namespace test;
using namespace std::chrono_literals;
using testing::HasSubstr;

/// Whichever of its threads started them.
std::vector<pid_t> children_of(pid_t parent) {
    std::vector<pid_t> children;
    std::error_code gone;
    for (const auto& entry : std::filesystem::directory_iterator("/proc", gone)) {
        const pid_t pid = std::atoi(entry.path().filename().c_str());
        std::string stat;
        if (pid > 0) std::getline(std::ifstream(entry.path() / "stat"), stat);
        const auto name_end = stat.rfind(") ");
        if (name_end != std::string::npos && std::stoi(stat.substr(name_end + 4)) == parent)
            children.push_back(pid);
    }
    return children;
}

bool is_suspended(pid_t pid) {
    std::string stat;
    std::getline(std::ifstream("/proc/" + std::to_string(pid) + "/stat"), stat);
    return stat.find(") T ") != std::string::npos;
}

class Machine : public testing::Test {
protected:
    enum class Victim { worker, child };

    /// Runs `task`, and sends a signal whenever a new child appears, up to `times` times.
    TrajectoryResult run_signalled(Victim victim, int signal, int times) {
        auto result = std::async(std::launch::async, [&] { return evaluator.run(task); });
        pid_t last = 0;
        while (result.wait_for(1ms) != std::future_status::ready)
            for (const pid_t worker : children_of(getpid()))
                for (const pid_t child : children_of(worker))
                    if (std::exchange(last, child) != child && times-- > 0)
                        kill(victim == Victim::worker ? worker : child, signal);
        EXPECT_NE(last, 0) << "no child was seen";
        return result.get();
    }

    Verdict validate(const std::string& source, Origin origin) {
        return evaluator.validate({.source = source, .origin = origin});
    }

    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator{problem, 1, false, program()};
    TrajectoryTask task{
        problem->generate({.size = 200}), seed_team(*problem, 1), {}, 1, {200'000'000}};
};

TEST_F(Machine, ATrajectoryThatIsSignalledFromOutsideGivesItsUndisturbedResult) {
    const TrajectoryResult alone = evaluator.run(task);
    EXPECT_GT(alone.operator_seconds, 0.2 * alone.cpu_seconds);
    EXPECT_LT(alone.operator_seconds, alone.cpu_seconds);
    for (const auto& [victim, signal] :
         {std::pair(Victim::child, SIGKILL), std::pair(Victim::child, SIGSEGV),
          std::pair(Victim::child, SIGUSR2), std::pair(Victim::worker, SIGKILL)}) {
        const TrajectoryResult result = run_signalled(victim, signal, 2);
        EXPECT_FALSE(result.fault) << result.fault->message;
        EXPECT_EQ(result.solution, alone.solution);
        EXPECT_EQ(result.counters.work, alone.counters.work);
    }
}

TEST_F(Machine, ASearchThatIsKilledAfterItsMeetingsBeganGetsTheSameSolutionsAgain) {
    LocalEvaluator two(problem, 2, false, program());
    const SearchResult alone = search(two, task, true);
    auto result = std::async(std::launch::async, [&] { return search(two, task, true); });
    bool killed = false;
    while (!killed && result.wait_for(0ms) != std::future_status::ready)
        for (const pid_t worker : children_of(getpid()))
            for (const pid_t child : children_of(worker))
                if (!killed && is_suspended(child)) killed = kill(child, SIGKILL) == 0;
    const SearchResult disturbed = result.get();
    EXPECT_TRUE(killed) << "no search was seen waiting for the other";
    EXPECT_EQ(disturbed.solution, alone.solution);
    EXPECT_EQ(disturbed.work, alone.work);
}

TEST_F(Machine, KillsThatGoOnAreAnErrorAfterWhichTheEvaluatorStillWorks) {
    task.budget.work = 1000 * work_per_second;
    EXPECT_THAT([&] { run_signalled(Victim::child, SIGKILL, 1000); },
                testing::ThrowsMessage<OutsideError>(HasSubstr("killed from outside")));
    task.budget.work = 1'000'000;
    EXPECT_FALSE(evaluator.run(task).fault);
}

TEST_F(Machine, AStoppedTokenEndsOnlyItsOwnTask) {
    const StopSource source;
    TrajectoryTask endless = task;
    endless.budget.work = 1000 * work_per_second;
    endless.stop = source.token();
    auto result = std::async(std::launch::async, [&] { return evaluator.run(endless); });
    result.wait_for(100ms);
    source.request();
    EXPECT_THROW(result.get(), Interrupted);
    task.budget.work = 1'000'000;
    EXPECT_FALSE(evaluator.run(task).fault);
}

TEST_F(Machine, ARejectionForCpuTimeIsNotRepeatableAndSparesAStoredOperator) {
#ifdef COEVO_SANITIZE
    GTEST_SKIP() << "a sanitized build allows ten times the CPU time";
#endif
    // The meter charges a call of strchr the same, however long the text.
    const std::string slow = route_operator(R"(
        static const std::string text(4 << 20, 'x');
        static bool first = env.num_cities() < 10;
        if (std::exchange(first, false))
            for (int i = 0; i < 40000; ++i) if (std::strchr(text.c_str() + i, 'y')) return {};)");
    const Rejection rejection = std::get<Rejection>(validate(slow, Origin::writer));
    EXPECT_THAT(rejection.message, HasSubstr("CPU"));
    EXPECT_FALSE(rejection.repeatable);
    EXPECT_TRUE(std::holds_alternative<ValidOperator>(validate(slow, Origin::stored)));
    EXPECT_TRUE(
        std::get<Rejection>(validate(route_operator("throw 1;"), Origin::stored)).repeatable);
}

TEST_F(Machine, OnlyAWritersOperatorIsSentBackForAHugeInitialisedStatic) {
    const std::string large = route_operator("if (++table[env.rng.below(99)] > 1e9) return {};",
                                             "static int table[2'000'000] = {-1};");
    EXPECT_THAT(std::get<Rejection>(validate(large, Origin::writer)).message, HasSubstr("'table'"));
    for (const Origin origin : {Origin::user, Origin::stored})
        EXPECT_TRUE(std::holds_alternative<ValidOperator>(validate(large, origin)));
}

TEST(TightLimits, EndACommandWithExitCode3AndTheLimitWhileRoomyOnesLetOperatorsBeJudged) {
#ifdef COEVO_SANITIZE
    GTEST_SKIP() << "a sanitizer needs terabytes of address space";
#endif
    const TempFolder folder;
    const auto check = [&](const std::string& limit, const std::string& megabytes) {
        const std::string file = folder.write(
            "route.cpp", route_operator("static std::vector<char> room; room.reserve(" + megabytes +
                                        "UL << 20);"));
        return Process({"sh", "-c", "ulimit " + limit + "; exec \"$@\"", "sh", program(), "check",
                        "ttp", file})
            .wait();
    };
    EXPECT_EQ(check("-v 4000000", "800").code, 0);
    EXPECT_EQ(check("-v 4000000", "2000").code, 1);
    for (const auto& [limit, named] :
         {std::pair("-v 1000000", "ulimit -v is 1000000"), std::pair("-n 8", "ulimit -n")}) {
        const Finished finished = check(limit, "800");
        EXPECT_EQ(finished.code, 3) << finished.out;
        EXPECT_THAT(finished.err, HasSubstr(named));
    }
}

}  // namespace
}  // namespace coevo::engine
