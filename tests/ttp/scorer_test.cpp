#include "env/ttp/scorer.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "base/files.hpp"
#include "env/ttp/problem.hpp"
#include "tests/support/folders.hpp"
#include "tests/ttp/square.hpp"

namespace coevo::ttp {
namespace {

namespace fs = std::filesystem;

Score judge(const Data& data, std::string_view solution) {
    const InstancePtr instance = make_instance("test", data);
    return instance->score(instance->read_solution(solution, "test.sol"));
}

Data public_file(const std::string& folder, const std::string& name) {
    return read(read_file(test::benchmark_files() / "ttp" / folder / (name + ".ttp")));
}

/// Without the heading.
std::vector<std::vector<std::string>> public_table(const std::string& name) {
    std::ifstream file(test::benchmark_files() / "ttp" / name);
    std::vector<std::vector<std::string>> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
        std::istringstream cells(line + '\t');
        rows.emplace_back();
        for (std::string cell; std::getline(cells, cell, '\t');) rows.back().push_back(cell);
    }
    return rows;
}

TEST(TtpScorer, LoadsBeforeLeavingCountsTheWayHomeAndMindsDirection) {
    EXPECT_NEAR(judge(square(), "[1,2,3,4]\n[1,2]").objective,
                50 - 0.5 * (3 + 4 / 0.6 + 3 / 0.1 + 4 / 0.1), 1e-9);
    EXPECT_NEAR(judge(square(), "[1,4,3,2]\n[1,2]").objective,
                50 - 0.5 * (4 + 3 + 4 / 0.5 + 3 / 0.1), 1e-9);
}

TEST(TtpScorer, ScoresDegenerateInstances) {
    EXPECT_EQ(judge({.cities = {{1, 1}}, .rent = 1}, "[1]").objective, 0);
    const Data no_room{.cities = {{0, 0}, {0, 5}}, .items = {{7, 0, 0, 1}}, .rent = 2};
    EXPECT_EQ(judge(no_room, "[1,2]\n[1]").objective, 7 - 2 * 10);
}

TEST(TtpScorer, GivesTheReasonForInfeasibility) {
    const std::vector<std::pair<const char*, const char*>> cases{
        {"[1,2,2,4]", "the tour visits city 2 twice and misses city 3"},
        {"[1,2]", "the tour misses city 3 and 1 more"},
        {"[]", "the tour misses city 1 and 3 more"},
        {"[1,2,3,9]", "the tour visits city 9, but the cities are 1 to 4"},
        {"[2,3,4,1]", "the tour starts at city 2, not at city 1"},
        {"[1,2,3,4]\n[1,3]", "the items weigh 10, but the capacity is 9"},
        {"[1,2,3,4]\n[2,2]", "item 2 is picked more than once"}};
    for (const auto& [solution, reason] : cases) {
        const Score scored = judge(square(), solution);
        EXPECT_FALSE(scored.feasible);
        EXPECT_EQ(scored.message, reason);
    }
}

TEST(TtpScorer, RefusesMalformedBytes) {
    const InstancePtr instance = make_instance("test", square());
    const std::string whole = encode_solution({0, 1, 2, 3}, {1, 0, 0});
    EXPECT_TRUE(instance->score(whole).feasible);
    for (std::size_t length = 0; length < whole.size(); ++length)
        EXPECT_FALSE(instance->score(whole.substr(0, length)).feasible);
    EXPECT_FALSE(instance->score(std::string(40, '\xFF')).feasible);
    EXPECT_FALSE(instance->score(encode_solution({0, 1, 2, 3}, {1, 0})).feasible);
}

TEST(TtpInstance, ScalesRewardsByTheRentWhenTheObjectiveVanishes) {
    Data data = square();
    data.items[0] = {7, 0, 1, 1};
    const std::string start = encode_solution({0, 1, 2, 3}, {1, 0, 0});
    const InstancePtr instance = make_instance("test", data);
    EXPECT_EQ(instance->score(start).objective, 0);
    EXPECT_EQ(instance->reward_scale(start), 7.0 / 4);
}

TEST(TtpInstance, PlotsTheLoadAndEscapesItsName) {
    const InstancePtr instance = make_instance("<b>&", square());
    const std::string svg = instance->plot(encode_solution({0, 3, 2, 1}, {1, 1, 0}));
    EXPECT_TRUE(svg.starts_with("<svg") && svg.ends_with("</svg>\n"));
    EXPECT_NE(svg.find("&lt;b&gt;&amp;: objective 27.5"), std::string::npos);
    // The load first rises half-way along the tour, which is the middle of the chart.
    EXPECT_NE(svg.find("H320V"), std::string::npos);
    EXPECT_EQ(instance->plot(encode_solution({0, 7}, {})), "");
}

TEST(TtpPublicFiles, TheReferenceSolutionsHaveTheirListedValues) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/values.tsv", "ttp/instances", "ttp/solutions");
    int checked = 0;
    for (const auto& row : public_table("values.tsv")) {
        if (row.size() < 5 || row[4].empty()) continue;
        const std::string solution =
            read_file(test::benchmark_files() / "ttp/solutions" / (row[0] + ".sol"));
        EXPECT_NEAR(judge(public_file("instances", row[0]), solution).objective, std::stod(row[4]),
                    1e-5);
        ++checked;
    }
    EXPECT_GE(checked, 18);
}

TEST(TtpPublicFiles, TheProvenOptimaHaveTheirListedValues) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/exact.tsv", "ttp/exact");
    const auto rows = public_table("exact.tsv");
    EXPECT_GE(rows.size(), 123);
    for (const auto& row : rows)
        EXPECT_NEAR(judge(public_file("exact", row[0]), row[2] + "\n" + row[3]).objective,
                    std::stod(row[1]), 1e-6)
            << row[0];
}

TEST(TtpPublicFiles, TheInfeasibleSolutionsAreRefused) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/instances", "ttp/infeasible");
    for (const fs::path& file :
         fs::directory_iterator(test::benchmark_files() / "ttp/infeasible")) {
        const Score scored = judge(public_file("instances", file.stem()), read_file(file));
        EXPECT_FALSE(scored.feasible);
        EXPECT_NE(scored.message.find("twice and misses city"), std::string::npos)
            << scored.message;
    }
}

TEST(TtpPublicFiles, EveryFileIsReadAndSurvivesWriting) {
    SKIP_WITHOUT_BENCHMARK_FILES("ttp/instances", "ttp/forms");
    for (const char* folder : {"forms", "instances"})
        for (const fs::path& file :
             fs::directory_iterator(test::benchmark_files() / "ttp" / folder)) {
            const Data data = read(read_file(file));
            EXPECT_TRUE(read(write_instance(data, "copy")) == data) << file;
        }
}

}  // namespace
}  // namespace coevo::ttp
