#include <gtest/gtest.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <thread>

#include "base/files.hpp"
#include "tests/support/process.hpp"
#include "tests/ttp/square.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using Words = std::vector<std::string>;

bool holds(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

class Compare : public testing::Test {
protected:
    /// A solver that logs its arguments and then runs `script`.
    std::string solver(const std::string& name, const std::string& script) const {
        const std::string file =
            folder.write(name, "#!/bin/sh\necho \"$2 $3\" >> '" + calls + "'\n" + script + "\n");
        fs::permissions(file, fs::perms::owner_all);
        return "command:" + file;
    }

    Words command(const std::string& methods, Words more = {}) const {
        Words words{test::program(), "compare", instance, "--methods",
                    methods,         "--out",   out,      "--json"};
        words.insert(words.end(), more.begin(), more.end());
        return words;
    }

    test::Finished compare(const std::string& methods, Words more = {"--time", "0.05"}) const {
        return test::Process(command(methods, std::move(more))).wait();
    }

    static Json results(const test::Finished& finished) {
        EXPECT_EQ(finished.code, 0) << finished.err;
        return Json::parse(finished.out)["results"];
    }

    const test::TempFolder folder;
    const std::string instance = folder.write("my square.ttp", ttp::square_file);
    const std::string out = folder / "out";
    const std::string calls = folder / "calls";
    /// Its objective is 50 - 0.5 * (4 + 3 + 4 / 0.5 + 3 / 0.1) = 27.5.
    const std::string honest = R"(test -f "$1" && printf '[1,4,3,2]\n[1,2]\n' > "$4")";
};

TEST_F(Compare, RunsPairsBaselinesAndProgramsAndKeepsEverySolution) {
    const std::string reference = folder.write("known.tsv", "instance\toptimum\nmy square\t55\n");
    const auto finished = compare("seed,coco,mine=" + solver("a solver", honest),
                                  {"--time", "0.3", "--runs", "2", "--seed", "7", "--jobs", "1",
                                   "--grace", "60", "--reference", reference});
    const Json rows = results(finished);
    ASSERT_EQ(rows.size(), 6);
    for (const Json& row : rows) {
        EXPECT_EQ(row["instance"], "my square");
        const auto scored = test::run_program({"eval", instance, row["solution"], "--json"});
        EXPECT_EQ(Json::parse(scored.out)["objective"], row["objective"]);
    }
    EXPECT_EQ(rows[5]["method"], "mine");
    EXPECT_EQ(rows[5]["run"], 2);
    EXPECT_EQ(read_file(calls), "0.3 7\n0.3 8\n");
    EXPECT_NEAR(Json::parse(finished.out)["methods"][2]["gap_percent"], 50, 1e-9);
    for (const char* file : {"results.csv", "methods.csv", "tests.csv", "tables.md", "tables.tex"})
        EXPECT_TRUE(holds(read_file(fs::path(out) / file), "mine")) << file;
}

TEST_F(Compare, GivesNoScoreToWhatIsNotASolution) {
    const Json rows = results(compare(solver("heavy", R"(printf '[1,2,3,4]\n[1,2,3]\n' > "$4")") +
                                          "," + solver("silent", "exit 4") + "," +
                                          solver("garbled", R"(echo '[1,2' > "$4")") + ",s5",
                                      {"--time", "0.05", "--grace", "60"}));
    const Words causes{"capacity", "exit code 4", "cut short"};
    for (std::size_t k = 0; k < causes.size(); ++k) {
        EXPECT_TRUE(rows[k]["objective"].is_null());
        EXPECT_TRUE(holds(rows[k]["message"], causes[k])) << rows[k];
    }
    EXPECT_TRUE(rows[3]["objective"].is_number());
}

TEST_F(Compare, StopsAProgramThatOverruns) {
    const auto finished =
        compare(solver("stubborn", "trap '' TERM; sleep 500"), {"--time", "0.05", "--grace", "0"});
    EXPECT_EQ(finished.code, 1);
    EXPECT_TRUE(holds(finished.err, "stopped")) << finished.err;
}

TEST_F(Compare, ContinuesWhereItWasInterrupted) {
    const std::string stuck = folder / "stuck";
    const std::string method = solver(
        "slow", honest + "\nif [ $3 = 3 ] && mkdir '" + stuck + "'; then exec sleep 500; fi");
    const Words options{"--time", "100", "--runs", "4", "--jobs", "1"};
    test::Process first(command(method, options));
    while (!fs::exists(stuck)) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    const auto rival = compare(method, options);
    EXPECT_EQ(rival.code, 2);
    EXPECT_TRUE(holds(rival.err, "in use")) << rival.err;
    kill(first.pid(), SIGINT);
    EXPECT_EQ(first.wait().code, 130);

    EXPECT_EQ(results(compare(method, options)).size(), 4);
    EXPECT_EQ(read_file(calls), "100 1\n100 2\n100 3\n100 3\n100 4\n");
}

TEST_F(Compare, RedoesOnlyWhatIsMissingChangedOrAskedFor) {
    const std::string methods = solver("good", honest) + "," + solver("bad", "true");
    const Words options{"--time", "60"};
    const Json first = results(compare(methods, options));
    EXPECT_EQ(results(compare(methods, options)), first);
    EXPECT_EQ(read_file(calls), "60 1\n60 1\n");
    write_file(first[0]["solution"].get<std::string>(), "[1,2,3,4]\n[]\n");
    EXPECT_EQ(results(compare(methods, {"--time", "60", "--retry-failed"}))[0]["objective"],
              first[0]["objective"]);
    EXPECT_EQ(read_file(calls), "60 1\n60 1\n60 1\n60 1\n");
}

TEST_F(Compare, NeverMixesResultsOfOtherSettings) {
    results(compare("s5"));
    EXPECT_TRUE(holds(compare("s5", {"--time", "0.06"}).err, "another time"));
    EXPECT_TRUE(holds(compare("s5", {"--time", "0.05", "--seed", "2"}).err, "another seed"));
    EXPECT_TRUE(holds(compare("s5=coco").err, "another method"));
    folder.write("my square.ttp", ttp::replaced(ttp::square_file, "0.5", "0.6"));
    EXPECT_TRUE(holds(compare("s5").err, "another instance"));
}

TEST_F(Compare, AtEqualWorkGivesWhatSolveGivesAtAnyNumberOfJobs) {
    test::run_program({"generate", "ttp", "--out", folder / "set", "--size", "40", "--count", "3"});
    const auto run = [&](const std::string& jobs, const std::string& budget, const char* units) {
        const auto finished = test::run_program(
            {"compare", folder / "set", "--methods", "twin=seed,seed", "--against", "seed", budget,
             units, "--runs", "2", "--jobs", jobs, "--out", folder / jobs, "--json"});
        EXPECT_EQ(finished.code, 0) << finished.err;
        return Json::parse(finished.out);
    };
    const Json one = run("1", "--work", "8000000");
    const Json two = run("2", "--work-per-size", "200000");
    ASSERT_EQ(one["results"].size(), 12);
    for (std::size_t k = 0; k < 12; ++k)
        EXPECT_EQ(one["results"][k]["objective"], two["results"][k]["objective"]);
    EXPECT_EQ(one["differences"], Json::parse(R"([{"method": "twin", "against": "seed",
        "percent": 0, "low": 0, "high": 0, "samples": 3, "left_out": 0, "verdict": "negligible"}])"));
    const Json& last = one["results"].back();
    EXPECT_EQ(last["message"], "");
    const auto solved = test::run_program(
        {"solve", folder / ("set/" + last["instance"].get<std::string>() + ".ttp"), "--pair",
         "seed", "--work", "8000000", "--seed", "2", "--jobs", "1", "--json"});
    EXPECT_EQ(Json::parse(solved.out)["objective"], last["objective"]);
}

TEST_F(Compare, WarnsWhenTheBudgetLetsNoOperatorRun) {
    const auto finished = compare("seed", {"--work", "1"});
    EXPECT_TRUE(holds(finished.err, "no operator ran")) << finished.err;
}

TEST_F(Compare, AddsRunsOnlyUntilTheDifferenceIsClear) {
    const auto finished = compare(
        "good=" + solver("good", honest) + ",idle=" + solver("idle", R"(echo 1 2 3 4 > "$4")"),
        {"--time", "60", "--until-clear", "--runs", "100", "--against", "good"});
    EXPECT_EQ(results(finished).size(), 2 * 8);
    const Json difference = Json::parse(finished.out)["differences"].at(0);
    EXPECT_EQ(difference["method"], "idle");
    EXPECT_NEAR(difference["percent"], 100 * (-7 - 27.5) / 27.5, 1e-9);
    EXPECT_EQ(difference["verdict"], "worse");
}

TEST_F(Compare, EndsItsSolversWhenTheTerminalCloses) {
    const std::string noted = folder / "pid";
    test::Process program(
        command(solver("wrapper", "sleep 500 & echo $! > '" + noted + ".new'; mv '" + noted +
                                      ".new' '" + noted + "'; wait"),
                {"--time", "400"}));
    while (!fs::exists(noted)) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    kill(program.pid(), SIGHUP);
    EXPECT_EQ(program.wait().code, 130);
    const auto sleeps = [&] {
        std::string name;
        std::ifstream("/proc/" + std::to_string(std::stoi(read_file(noted))) + "/cmdline") >> name;
        return !name.empty();
    };
    for (int tries = 0; tries < 500 && sleeps(); ++tries)
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    EXPECT_FALSE(sleeps());
}

TEST_F(Compare, RunsASolverAgainThatWasKilledFromOutside) {
    const std::string once = "if mkdir '" + folder / "killed" + "'; then kill -KILL $$; fi\n";
    const Json rows = results(compare(solver("unlucky", once + honest), {"--time", "60"}));
    EXPECT_NEAR(rows[0]["objective"], 27.5, 1e-9);
    EXPECT_EQ(rows[0]["message"], "");
}

TEST_F(Compare, RefusesAnUnwritableFolderBeforeAnyRun) {
    for (const char* option : {"--out", "--tables"}) {
        const Words words{"compare", instance,           "--methods", solver("good", honest),
                          option,    instance + "/below"};
        const auto finished = test::run_program(words);
        EXPECT_EQ(finished.code, 3);
        EXPECT_TRUE(holds(finished.err, "cannot write")) << finished.err;
    }
    EXPECT_FALSE(fs::exists(calls));
}

TEST_F(Compare, SaysWhenASolversFilesCanBeReadInTwoWays) {
    const std::string java = solver("java", R"(printf '[0,3,2,1,0]\n[0,0,1]\n' > "$4")");
    const Json guessed = results(compare(java, {"--time", "60"}))[0];
    EXPECT_TRUE(holds(guessed["message"], "--reading tour-order")) << guessed;
    const Json told = results(compare(java, {"--time", "60", "--reading", "tour-order"}))[0];
    EXPECT_NEAR(told["objective"], 12, 1e-9);
    EXPECT_EQ(told["message"], "");
}

TEST_F(Compare, ReportsAFolderOfRelease1AndLeavesItUntouched) {
    const fs::path fixture = test::source_dir() / "tests/fixtures/release-1/compare";
    fs::copy(fixture / "results", out, fs::copy_options::recursive);
    const auto content = [&] {
        std::map<fs::path, std::string> files;
        for (const auto& entry : fs::recursive_directory_iterator(out))
            files[entry] = entry.is_regular_file() ? read_file(entry) : "";
        return files;
    };
    const auto reopen = [&](const char* runs) {
        return test::run_program({"compare", fixture / "instances", "--methods", "shipped,seed,s5",
                                  "--time", "0.05", "--runs", runs, "--out", out, "--json"});
    };
    const auto check_report = [&] {
        const auto before = content();
        const auto finished = reopen("2");
        const Json rows = results(finished);
        ASSERT_EQ(rows.size(), 12);
        EXPECT_EQ(rows[0]["objective"], 3053.3692409576283);
        EXPECT_EQ(rows[0]["seconds"], 0.058268452);
        EXPECT_TRUE(holds(finished.err, "another build")) << finished.err;
        EXPECT_EQ(content(), before);
    };
    check_report();
    // Whether or not today's shipped pair is still that of release 1, now it is not.
    for (const auto& [file, text] : content())
        if (file.filename().string().starts_with("shipped") && file.extension() == ".run")
            write_file(file, ttp::replaced(text, "method: ", "method: 0"));
    check_report();
    const auto extended = reopen("3");
    EXPECT_EQ(extended.code, 2);
    EXPECT_TRUE(holds(extended.err, "new=shipped")) << extended.err;
}

TEST_F(Compare, RefusesBadUsage) {
    const std::vector<std::tuple<std::string, Words, std::string>> cases{
        {"cocoa", {}, "s5, matls, coco, seed"},
        {"alns", {}, "baseline for tpp"},
        {"command:" + folder / "absent", {}, "cannot be run"},
        {"s5", {"--time", "0"}, "--time"},
        {"s5", {"--runs", "0"}, "--runs"},
        {"seed,s5", {"--work", "1000"}, "s5 does not count work"},
        {"seed", {"--work", "1000", "--time", "1"}, "only one of"},
        {"seed", {"--until-clear"}, "two methods"},
        {"seed", {"--against", "cocoa"}, "cocoa is not a method"},
        {"seed", {"--reading", "backwards"}, "tour-order"},
        {"s5", {"--reference", folder / "absent.tsv"}, "absent.tsv"}};
    for (const auto& [methods, options, cause] : cases) {
        const auto finished = compare(methods, options);
        EXPECT_EQ(finished.code, 2) << methods;
        EXPECT_TRUE(holds(finished.err, cause)) << finished.err;
    }
}

TEST_F(Compare, FeedsTheQualityTableWhichKeepsNewRecords) {
    folder.write("values.tsv",
                 "instance\tcoco_10s\tbest_published\ttrial\nmy square\t25\t27.3\t55\n");
    const auto finished =
        test::Process({"python3", "-B", test::source_dir() / "bench/quality.py", folder.path(),
                       "--methods", "mine=" + solver("good", honest), "--program", test::program(),
                       "--out", out, "--check"})
            .wait();
    EXPECT_EQ(finished.code, 1) << finished.err;
    EXPECT_TRUE(holds(finished.out, "| mean +10.00%, worst +10.00% |")) << finished.out;
    EXPECT_TRUE(holds(finished.out, "| mean -50.00%, worst -50.00% (missed) |"));
    EXPECT_EQ(read_file(calls), "10 1\n");
    EXPECT_EQ(read_file(out + "/records/my square-27.50.sol"), "[1,4,3,2]\n[1,2]\n");
}

}  // namespace
}  // namespace coevo
