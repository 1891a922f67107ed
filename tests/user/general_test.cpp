#include <sstream>

#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

/// The knapsack, whose four-item sample has the optimum 46, with nothing but its header.
class Seedless : public testing::Test {
protected:
    Seedless() { fs::remove_all(problem + "/seeds"); }

    Finished solve() const {
        return run_program({"solve", problem + "/samples/four.txt", "--problem", problem, "--work",
                            "5e6", "--jobs", "1", "--json"});
    }

    const TempFolder folder;
    const std::string problem = copy_of_problem("knapsack", folder);
};

TEST_F(Seedless, IsSolvedByTheGeneralSeed) {
    EXPECT_EQ(number_in(solve().out, "objective"), 46);
}

TEST_F(Seedless, AWrongFastTestIsNamed) {
    edit(problem + "/problem.hpp", "using ProblemEnv::ProblemEnv;",
         "using ProblemEnv::ProblemEnv;\n"
         "double test_general_move(const Solution&, const coevo::general::Move&) { return 0.5; }");
    EXPECT_THAT(solve().err, HasSubstr("test_general_move gives 0.5 where"));
}

TEST(GeneralGrammar, EvolvesATeamThatBeatsTheSimpleSeedsAndIsExported) {
    const TempFolder folder;
    const std::string problem = folder / "mine";
    output_of({"new", problem});
    for (const std::string component : {"order", "speeds"}) {
        fs::remove_all(problem + "/seeds/" + component);
        folder.write("mine/seeds/" + component + "/idle.cpp",
                     "auto " + component + "_operator(const Order& order, const Speeds& speeds, " +
                         "FastEnv&) { return " + component + "; }");
    }
    const std::string run =
        output_of({"run", problem, "--config", folder.write("small.toml", small_run), "--set",
                   "final_cases=4", "--generations", "1", "--out", folder / "run", "--json"});
    EXPECT_GT(number_in(run, "gain"), 10);
    output_of({"export", folder / "run", "--out", folder / "library"});
}

/// Only the run and the comparison are shortened.
TEST(Tutorial, ItsCommandsRunAsPrinted) {
    const TempFolder folder;
    std::istringstream page(read_file(source_dir() / "docs/tutorial.md"));
    std::string script = R"(cd "$0"; program=$1/coevo-jit
coevo-jit() {
    case $1 in
        run) "$program" "$@" --generations 0 --set final_cases=2 --set work_per_size=50000 ;;
        compare) "$program" "${@/1e9/5e6}" ;;
        *) "$program" "$@" ;;
    esac
}
)";
    bool in_commands = false;
    for (std::string line; std::getline(page, line);) {
        if (line.starts_with("```"))
            in_commands = line == "```sh";
        else if (in_commands)
            script += line + "\n";
    }
    const Finished finished = Process({"bash", "-exc", script, folder.path(), binary_dir()}).wait();
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_THAT(finished.out, HasSubstr("feasible, objective"));
    EXPECT_THAT(finished.out, HasSubstr("gap"));
    EXPECT_TRUE(fs::exists(folder / "library/libcoevo_strip.so"));
}

}  // namespace
}  // namespace coevo::test
