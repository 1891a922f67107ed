#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <regex>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "tests/run/small_run.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

nlohmann::json result_of(const Words& arguments) {
    const Finished finished = run_program(arguments + Words{"--json"});
    EXPECT_EQ(finished.code, 0) << finished.err;
    return nlohmann::json::parse(finished.out);
}

/// It searches for a twentieth of the budget, which is far too little.
constexpr const char* lazy_route = R"(constexpr int SLOTS = 6;
constexpr double SHARE = 0.05 /* tune 0.01..1 log */;
Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    int unused[SLOTS] = {};
    WorkingSolution s(env, tour, packing);
    while (!env.should_stop() && env.progress() < SHARE) {
        const double before = s.objective();
        s.save();
        s.apply(s.random_bridge());
        s.descend();
        if (s.objective() < before + unused[0]) s.undo();
    }
    env.shared.suggest(s);
    return tour;
}
)";
constexpr const char* idle_pack =
    "Packing pack_operator(const Tour&, const Packing& packing, FastEnv&) { return packing; }\n";

TEST(Tune, MendsABadConstantChangesNothingElseAndRepeats) {
    const TempFolder temp;
    temp.write("pair/route.cpp", lazy_route);
    temp.write("pair/pack.cpp", idle_pack);
    const Words tune{
        "tune",          temp / "pair", "--trajectories", "240",           "--solve-time",
        "0.003",         "--set",       "sizes=60",       "train_count=4", "validation_count=4",
        "test_count=24", "min_cases=4"};
    const auto result = result_of(tune + Words{"--out", temp / "two", "--jobs", "2"});
    EXPECT_GT(result["low"], 0);
    EXPECT_GT(result["high"], result["gain"]);
    EXPECT_EQ(result["trajectories"], 240 + 2 * 4 + 2 * 24);

    const std::string tuned = read_file(temp / "two/route.cpp");
    std::smatch share;
    ASSERT_TRUE(std::regex_search(tuned, share, std::regex("SHARE = ([0-9.]+)")));
    EXPECT_GT(std::stod(share[1]), 0.1);
    EXPECT_EQ(share.prefix().str() + "SHARE = 0.05" + share.suffix().str(), lazy_route);
    EXPECT_EQ(read_file(temp / "two/pack.cpp"), idle_pack);

    EXPECT_EQ(result_of(tune + Words{"--out", temp / "one", "--jobs", "1"})["gain"],
              result["gain"]);
    const Finished again = run_program(tune + Words{"--out", temp / "pair"});
    EXPECT_EQ(again.code, 2);
    EXPECT_THAT(again.err, HasSubstr("route.cpp would be overwritten"));
}

TEST(Run, TakesFoldersAndShowsTheTestAsGapsToAReference) {
    const TempFolder temp;
    result_of({"generate", "ttp", "--out", temp / "train", "--size", "30", "--count", "3"});
    const Words files = result_of({"generate", "ttp", "--out", temp / "test", "--size", "30",
                                   "--count", "2", "--seed", "9"})["files"];
    std::string table = "instance\toptimum\n";
    for (const std::string& file : files)
        table += std::filesystem::path(file).filename().string() + "\t200000\n";
    const auto result =
        result_of(small_run(temp / "run", 0) +
                  Words{"--train", temp / "train", "--test", temp / "test", "--reference",
                        temp.write("best.tsv", table), "--solve-time", "0.002"});
    const auto& test = result["test"];
    EXPECT_NEAR(test["gap"].get<double>(), 100 - test["best_pair"].get<double>() / 2000, 1e-9);
    EXPECT_LE(test["low"], test["gain"]);
    EXPECT_GT(result["trajectories"], 12);
    EXPECT_EQ(RunRecord(temp / "run").settings().trajectory.work, 2'000'000);
    std::filesystem::remove(temp / "best.tsv");
    EXPECT_EQ(result_of({"show", temp / "run"})["test"], test);
}

TEST(Run, RefusesABudgetThatCallsNoOperatorBeforeAnyReplyIsPaidFor) {
    const MockModel model(steady_model);
    const TempFolder temp;
    const Finished finished = run_program(small_run(temp / "run", 1) +
                                          Words{"sizes=2000", "work=1e5"} + written_by(model));
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr("use at least: --set work="));
    EXPECT_TRUE(model.requests().empty());
    EXPECT_FALSE(std::filesystem::exists(temp / "run"));
}

}  // namespace
}  // namespace coevo::test
