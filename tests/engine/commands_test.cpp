#include <gmock/gmock.h>
#include <seccomp.h>
#include <sys/prctl.h>

#include <csignal>
#include <fstream>
#include <future>
#include <nlohmann/json.hpp>
#include <sstream>
#include <thread>

#include "base/files.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string>;
using testing::HasSubstr;
using namespace std::chrono_literals;

struct ProcessState {
    char state = 'X';
    pid_t parent = 0;
};

std::string proc_file(pid_t pid, const std::string& name) {
    std::ostringstream text;
    text << std::ifstream("/proc/" + std::to_string(pid) + "/" + name).rdbuf();
    return text.str();
}

ProcessState state_of(pid_t pid) {
    const std::string line = proc_file(pid, "stat");
    ProcessState found;
    std::istringstream(line.substr(line.rfind(')') + 1)) >> found.state >> found.parent;
    return found;
}

std::vector<pid_t> children_of(pid_t parent) {
    std::vector<pid_t> children;
    for (const auto& entry : std::filesystem::directory_iterator("/proc"))
        if (const pid_t pid = std::atoi(entry.path().filename().c_str());
            pid > 0 && state_of(pid).parent == parent)
            children.push_back(pid);
    return children;
}

template <class Condition>
bool eventually(Condition condition) {
    for (int tries = 0; tries < 2400 && !condition(); ++tries) std::this_thread::sleep_for(50ms);
    return condition();
}

/// The workers of a program and their children, once `jobs` children have searched for a while.
std::vector<pid_t> await_search(pid_t program, std::size_t jobs) {
    const auto is_searching = [](pid_t child) {
        std::istringstream fields(proc_file(child, "stat"));
        std::string user_ticks = "0";
        for (int field = 0; field < 14; ++field) fields >> user_ticks;
        // Of a worker's children, only the confined ones have a limit on what they print.
        const std::string limits = proc_file(child, "limits");
        return std::atoi(user_ticks.c_str()) >= 10 &&
               testing::Value(limits, testing::ContainsRegex("Max file size +1048576 "));
    };
    std::vector<pid_t> all;
    EXPECT_TRUE(eventually([&] {
        all.clear();
        for (const pid_t worker : children_of(program))
            for (const pid_t child : children_of(worker))
                if (is_searching(child)) all.insert(all.end(), {worker, child});
        return all.size() == 2 * jobs;
    }));
    return all;
}

class Commands : public testing::Test {
protected:
    static Json json_of(Words words, int code = 0) {
        words.emplace_back("--json");
        const Finished finished = run_program(words);
        EXPECT_EQ(finished.code, code) << finished.err;
        return Json::parse(finished.out);
    }

    static void expect_bad_input(const Words& words, const std::string& message) {
        const Finished finished = run_program(words);
        EXPECT_EQ(finished.code, 2);
        EXPECT_THAT(finished.err, HasSubstr(message));
    }

    Words solve(const Words& more) const {
        Words words{"solve", instance};
        words.insert(words.end(), more.begin(), more.end());
        if (std::ranges::find(more, "--pair") == more.end())
            words.insert(words.end(), {"--pair", "seed"});
        return words;
    }

    Words long_solve() const {
        Words words = solve({"--time", "600", "--jobs", "2", "--out", out, "--json"});
        words.insert(words.begin(), program());
        return words;
    }

    std::string pair_with(const std::string& pack) const {
        folder.write("pair/route.cpp", seed_team(*problem)[0]);
        folder.write("pair/pack.cpp", pack);
        return folder / "pair";
    }

    double evaluated() const { return json_of({"eval", instance, out})["objective"]; }

    const TempFolder folder;
    const ProblemPtr problem = builtin_problem("ttp");
    const std::string instance =
        folder.write("sample.ttp", problem->generate({.size = 60})->text());
    const std::string out = folder / "best.sol";
};

using Check = Commands;
using Solve = Commands;
using Doctor = Commands;
using Bench = Commands;

TEST_F(Check, AcceptsASeedAndFindsItsComponent) {
    const Json result = json_of({"check", "ttp", folder.write("mine.cpp", seed_team(*problem)[1])});
    EXPECT_EQ(result["ok"], true);
    EXPECT_EQ(result["component"], "pack");
    EXPECT_GT(result["compile_ms"], 0);
}

TEST_F(Check, GivesTheStageAndExitCodeOne) {
    const Json result =
        json_of({"check", "ttp", folder.write("mine.cpp", route_operator("oops;"))}, 1);
    EXPECT_EQ(result["stage"], "compile");
    EXPECT_THAT(result["message"], HasSubstr("oops"));
    expect_bad_input({"check", "ttp", folder / "absent.cpp"}, "absent.cpp");
}

TEST_F(Solve, RepeatsUnderAWorkBudgetAndWritesWhatItReports) {
    const Words words = solve({"--work", "5e6", "--jobs", "2", "--out", out, "--trace",
                               folder / "trace.csv", "--plot", folder / "map.svg"});
    const Json result = json_of(words);
    EXPECT_EQ(result["objective"], evaluated());
    EXPECT_THAT(read_file(folder / "map.svg"), HasSubstr("</svg>"));
    const std::string trace = read_file(folder / "trace.csv");
    EXPECT_THAT(trace, testing::StartsWith("seconds,objective\n"));
    EXPECT_EQ(std::stod(trace.substr(trace.rfind(',') + 1)), result["objective"]);

    const std::string first = read_file(out);
    json_of(words);
    EXPECT_EQ(read_file(out), first);
    EXPECT_EQ(json_of(solve({"--work", "1", "--start", out}))["objective"], result["objective"]);
}

TEST_F(Solve, ReportsAFailingOperatorAndKeepsItsBest) {
    const Json result = json_of(
        solve({"--pair", pair_with(late_crash), "--work", "5e6", "--jobs", "1", "--out", out}));
    EXPECT_THAT(result["faults"][0], HasSubstr("the pack operator failed: crashed"));
    EXPECT_EQ(result["objective"], evaluated());
}

TEST_F(Solve, EndsOnTimeThoughAnOperatorNeverReturns) {
    const Json result = json_of(solve({"--pair", pair_with(pack_operator("while (true) {}")),
                                       "--time", "0.2", "--jobs", "1", "--out", out}));
    EXPECT_EQ(result["objective"], evaluated());
}

TEST_F(Solve, RefusesBadUsageBeforeSearching) {
    expect_bad_input(solve({"--time", "1", "--work", "1"}), "not both");
    expect_bad_input(solve({"--time", "0"}), "above 0");
    expect_bad_input(solve({"--jobs", "0"}), "--jobs");
    expect_bad_input(solve({"--out", instance}), "the instance itself");
    expect_bad_input(solve({"--pair", folder.path()}), "route.cpp is missing");
}

TEST_F(Solve, WritesItsBestWhenInterruptedAndLeavesNoChildOrKey) {
    Process solving(long_solve(), {"OPENAI_API_KEY=made-up-key"});
    const std::vector<pid_t> descendants = await_search(solving.pid(), 2);
    EXPECT_THAT(proc_file(solving.pid(), "environ"), HasSubstr("made-up-key"));
    EXPECT_THAT(proc_file(descendants.at(0), "environ"), HasSubstr("XDG_CACHE_HOME"));
    for (const pid_t pid : descendants)
        EXPECT_THAT(proc_file(pid, "environ"), testing::Not(HasSubstr("made-up-key")));
    kill(solving.pid(), SIGINT);
    const Finished finished = solving.wait();
    EXPECT_EQ(finished.code, 130) << finished.err;
    EXPECT_EQ(Json::parse(finished.out)["objective"], evaluated());
    for (const pid_t pid : descendants) EXPECT_EQ(state_of(pid).state, 'X');
}

TEST_F(Solve, TakesItsChildrenAlongWhenKilled) {
    Process solving(long_solve());
    const std::vector<pid_t> descendants = await_search(solving.pid(), 2);
    kill(solving.pid(), SIGKILL);
    solving.wait();
    for (const pid_t pid : descendants)
        EXPECT_TRUE(eventually(
            [&] { return std::string("XZ").find(state_of(pid).state) != std::string::npos; }));
}

TEST_F(Solve, ReplacesAWorkerThatWasKilled) {
    Process solving(long_solve());
    const pid_t worker = await_search(solving.pid(), 2).at(0);
    kill(worker, SIGKILL);
    ASSERT_TRUE(eventually([&] { return state_of(worker).state == 'X'; }));
    await_search(solving.pid(), 2);
    kill(solving.pid(), SIGTERM);
    EXPECT_EQ(Json::parse(solving.wait().out)["objective"], evaluated());
}

TEST_F(Doctor, PassesHereAndNamesWhatIsWrongWithAWriter) {
    const Json result = json_of({"doctor", "--llm", "nonsense:model"}, 2);
    EXPECT_EQ(result["ok"], false);
    for (const Json& check : result["checks"])
        EXPECT_EQ(check["ok"], check["name"] != "model") << check;
    EXPECT_THAT(result["checks"].back()["message"], HasSubstr("nonsense"));
}

TEST_F(Doctor, SaysWhyThereIsNoSandboxAndNothingRunsWithoutOne) {
    // A filter holds for the thread that installs it, and for the programs that this starts.
    std::thread([&] {
        const std::unique_ptr<void, decltype(&seccomp_release)> filter(seccomp_init(SCMP_ACT_ALLOW),
                                                                       seccomp_release);
        const scmp_arg_cmp installs{0, SCMP_CMP_EQ, PR_SET_SECCOMP, 0};
        ASSERT_EQ(seccomp_rule_add_array(filter.get(), SCMP_ACT_ERRNO(EPERM), SCMP_SYS(prctl), 1,
                                         &installs),
                  0);
        ASSERT_EQ(seccomp_load(filter.get()), 0);
        for (const Words& words : {Words{"doctor"}, solve({"--work", "1", "--out", out})}) {
            const Finished finished = run_program(words);
            EXPECT_EQ(finished.code, 3);
            EXPECT_THAT(finished.out + finished.err, HasSubstr("PR_SET_SECCOMP"));
        }
    }).join();
    EXPECT_FALSE(std::filesystem::exists(out));
}

/// Each call evaluates `evaluations` times and improves nothing.
std::string evaluating(int evaluations) {
    return pack_operator("static volatile double sum; for (int i = 0; i < " +
                         std::to_string(evaluations) + "; ++i) sum = env.evaluate(tour, packing);");
}

Json row_of(const Json& report, const std::string& name) {
    for (const Json& row : report["benchmarks"])
        if (row["name"] == name) return row;
    throw std::runtime_error("no " + name + " in " + report.dump());
}

TEST_F(Bench, MeasuresEachOperatorAndThePairEarlyAndLate) {
    const Json report =
        json_of({"bench", "seed", "--instance", instance, "--benchmark_min_time=0.01"});
    EXPECT_EQ(report["benchmarks"].size(), 6U);
    const Json early = row_of(report, "route/early/sample");
    for (const char* figure : {"cpu_time", "work_per_call", "moves_per_second", "gain_per_ms"})
        EXPECT_GT(early[figure], 0) << figure;
    EXPECT_GT(early["improving"], row_of(report, "route/late/sample")["improving"]);
    EXPECT_GT(row_of(report, "pair/late/sample")["iterations_per_second"], 0);
}

TEST_F(Bench, SetsTwoOperatorsSideBySideAndNamesTheToolThatTheyUse) {
    const std::string report_file = folder / "report.json";
    const Finished finished = run_program(
        {"bench", folder.write("a.cpp", evaluating(200)), folder.write("b.cpp", evaluating(600)),
         "--sizes", "60", "--benchmark_filter=pack/late", "--benchmark_repetitions=2",
         "--benchmark_min_time=0.01", "--benchmark_out=" + report_file});
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_THAT(finished.out, testing::ContainsRegex("work_per_call.* (2.9|3.0). \\+- 0.00"));
    const Json row = row_of(Json::parse(read_file(report_file)), "B/pack/late/60_mean");
    EXPECT_NEAR(row["ratio:work_per_call"], 3, 0.1);
    EXPECT_EQ(row["improving"], 0);
    EXPECT_GT(row["share:FastEnv::evaluate"], 0.5);
}

TEST_F(Bench, OutlivesAFailingOperatorAndRefusesBadFlags) {
    const std::string crashing = folder.write("crash.cpp", late_crash);
    EXPECT_THAT(json_of({"bench", crashing}, 1)["message"], HasSubstr("the pack operator failed"));
    expect_bad_input({"bench", "seed"}, "--problem");
    expect_bad_input({"bench", crashing, "--benchmark_fliter=x"}, "--benchmark_fliter");
    expect_bad_input({"bench", crashing, "--benchmark_format=xml"}, "json");
    expect_bad_input({"bench", crashing, "--benchmark_filter=nothing"}, "selects nothing");
}

TEST_F(Bench, FindsTheInlineToolsOfAUsersProblem) {
    const std::string own = folder / "own";
    ASSERT_EQ(run_program({"new", own}).code, 0);
    const Json report = json_of({"bench", "seed", "--problem", own, "--sizes", "30",
                                 "--benchmark_filter=order/early", "--benchmark_min_time=0.01"});
    EXPECT_GT(row_of(report, "order/early/30")["share:FastEnv::cost"], 0);
    EXPECT_GT(row_of(report, "order/early/30")["work:FastEnv::cost"], 0.5);
}

}  // namespace
}  // namespace coevo::test
