#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"
#include "engine/solution_lookup.hpp"
#include "env/problems.hpp"
#include "tests/support/process.hpp"
#include "tests/ttp/square.hpp"

namespace coevo {
namespace {

using Json = nlohmann::json;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Lookup : public testing::Test, public Log {
protected:
    void note(std::string_view) override {}
    void warn(std::string_view message) override { warnings.emplace_back(message); }
    void progress(std::string_view) override {}
    void end_progress() override {}

    test::Finished eval(const std::string& solution, std::vector<std::string> more = {}) const {
        more.insert(more.begin(), {"eval", square, folder.write("s.sol", solution), "--json"});
        return test::run_program(more);
    }

    const test::TempFolder folder;
    const std::string square = folder.write("square.ttp", ttp::square_file);
    std::vector<std::string> warnings;
};

TEST_F(Lookup, AFolderStandsForItsInstancesDamagedOrNot) {
    for (const char* name : {"b.ttp", "a.txt", ".hidden.ttp", "README.md", "b.ttp~"})
        folder.write(std::string("set/") + name, ttp::square_file);
    for (const char* name :
         {"b.sol", "b.opt.tour", "values.tsv", "notes.txt", "damaged.ttp", "run.sh"})
        folder.write(std::string("set/") + name, "1 2 3");
    EXPECT_THAT(engine::instance_files({folder / "set", square}, nullptr, *this),
                ElementsAre(folder / "set/a.txt", folder / "set/b.ttp", folder / "set/damaged.ttp",
                            square));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("run.sh")));
    folder.write("empty/deeper/c.ttp", ttp::square_file);
    EXPECT_THAT(ttp::refusal([&] { engine::instance_files({folder / "empty"}, nullptr, *this); }),
                AllOf(HasSubstr("no instance file"), HasSubstr("empty/deeper")));
}

TEST_F(Lookup, APairMayBeAnyOperatorsOfARun) {
    const std::string run = folder / "run";
    std::filesystem::copy(test::source_dir() / "tests/fixtures/model-run", run);
    const auto load = [&](const char* numbers) {
        return engine::load_pair(run + numbers, nullptr, *this);
    };
    // Its best pair is 7+4. 1, 2 and 3 are route operators, and 6 is a pack operator.
    EXPECT_THAT(load(":6+3").team, ElementsAre(RunRecord(run).find_operator(3)->source,
                                               RunRecord(run).find_operator(6)->source));
    EXPECT_THAT(load(":6").operators, ElementsAre(7, 6));
    for (const auto& [numbers, cause] : {std::pair{":1+2", "both route"},
                                         {":1+99", "no operator 99"},
                                         {":1+", "not an operator's number"},
                                         {":", "names no"}})
        EXPECT_THAT(ttp::refusal([&, numbers = numbers] { load(numbers); }), HasSubstr(cause));
    EXPECT_THAT(ttp::refusal([&] { engine::load_pair(run + ":1", builtin_problem("tpp"), *this); }),
                HasSubstr("a run of ttp"));
}

TEST_F(Lookup, EvalGivesBothReadingsOfFlagsAndAFlagDecides) {
    const std::string java = "tspTour [0, 3, 2, 1, 0]\npackingPlan [0, 0, 1]\n";
    const auto guessed = eval(java);
    EXPECT_NEAR(Json::parse(guessed.out)["objective"], -4.5, 1e-9);
    EXPECT_NEAR(Json::parse(guessed.out)["readings"][1]["objective"], 12, 1e-9);
    EXPECT_THAT(guessed.err, AllOf(HasSubstr("warning"), HasSubstr("ambiguous"),
                                   HasSubstr("(--reading tour-order) it gives 12")));
    const auto told = eval(java, {"--reading", "tour-order"});
    EXPECT_NEAR(Json::parse(told.out)["objective"], 12, 1e-9);
    EXPECT_EQ(told.err, "");
    EXPECT_EQ(eval("1 2 3 4\n1 1 0").err, "");
}

TEST_F(Lookup, EvalDoesNotGuessWhereNoReadingIsTheDefault) {
    const auto refused = eval("[0,3,2,1]\n[1]");
    EXPECT_EQ(refused.code, 2);
    EXPECT_THAT(refused.err,
                AllOf(HasSubstr("from-1) it gives 12"), HasSubstr("from-0) it gives 19.5")));
    EXPECT_EQ(eval("[0,3,2,1]\n[1]", {"--reading", "from-0"}).code, 0);
}

TEST_F(Lookup, EvalScoresEverySolutionAndWritesTheBestTourForTspSolvers) {
    const auto finished =
        eval("1 2 3 4\n0 0 0\n\n1 4 3 2\n1 1 0\n\n", {"--tour", folder / "best.tour"});
    const Json solutions = Json::parse(finished.out)["solutions"];
    EXPECT_NEAR(solutions.at(0)["objective"], -7, 1e-9);
    EXPECT_NEAR(solutions.at(1)["objective"], 27.5, 1e-9);
    EXPECT_EQ(
        read_file(folder / "best.tour"),
        "NAME : square.tour\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n4\n3\n2\n-1\nEOF\n");
    EXPECT_EQ(eval("1 2 3 4\n1 1 1\n1 4 3 2\n1 1 0\n").code, 1);
}

TEST_F(Lookup, ATourAloneIsPackedInItsBetterDirectionToStartFrom) {
    const InstancePtr instance = engine::load_instance(square, ProblemPtr(), *this).instance;
    const std::string file = folder.write("t.tour", "TOUR_SECTION\n1\n2\n3\n4\n-1\n");
    EXPECT_EQ(instance->write_solution(engine::load_start(*instance, file, "", true).solution),
              "[1,4,3,2]\n[1,2]\n");
}

TEST_F(Lookup, SaysWhichOtherProblemATsplibFileIsFor) {
    const std::string file =
        folder.write("a.tsp", "NAME: a\nTYPE: TSP\nNODE_COORD_SECTION\n1 0 0\n");
    EXPECT_THAT(ttp::refusal([&] { engine::load_instance(file, ProblemPtr(), *this); }),
                HasSubstr("a.tsp:2: this is another problem, the Traveling Salesman"));
}

}  // namespace
}  // namespace coevo
