#include "base/errors.hpp"
#include "env/user/folder.hpp"
#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;

class Mistake : public testing::Test {
protected:
    /// What `run` says as it refuses the problem, having written nothing.
    std::string refusal() const {
        const Finished run = run_program({"run", problem, "--out", folder / "run"});
        EXPECT_EQ(run.code, 2) << run.err;
        EXPECT_FALSE(fs::exists(folder / "run/run.db"));
        return run.err;
    }

    const TempFolder folder;
    const std::string problem = copy_of_problem("faulty", folder);
    const std::string header = problem + "/problem.hpp";
    const std::string manifest = problem + "/problem.toml";
};

TEST_F(Mistake, NoneIsFoundInASoundProblem) {
    EXPECT_THAT(output_of({"generate", problem, "--out", folder / "out"}),
                HasSubstr("faulty-1-1-1"));
}

TEST_F(Mistake, InBehaviourNamesTheFunctionAndItsLine) {
    const std::vector<std::pair<std::string, std::string>> in_order_of_size{
        {"start_solution", "returned a solution that is not feasible (two digits are needed)"},
        {"score_solution", "returned NaN"},
        {"score_solution", "varies between calls"},
        {"check_solution", "used an index or argument that is out of range"},
        {"score_solution", "crashed (SIGILL)"},
        {"start_solution", "threw an exception: no start today"},
        {"generate_instance", "wrote what read_instance refuses"},
        {"read_instance", "made the system call openat"},
        {"generate_instance", "gave two results for one seed"}};
    int size = 1;
    for (const auto& [function, cause] : in_order_of_size) {
        edit(manifest, "[" + std::to_string(size) + "]", "[" + std::to_string(size + 1) + "]");
        ++size;
        const std::string line = std::to_string(edit(header, function, function));
        EXPECT_THAT(refusal(), HasSubstr("problem.hpp:" + line + ": " + function + " " + cause));
    }
}

TEST_F(Mistake, InARewardScaleNamesTheHeaderThatHoldsIt) {
    write_file(problem + "/scale.hpp",
               "namespace problem {\n"
               "inline double reward_scale(const Instance&) { return 0; }\n}");
    write_file(header, read_file(header) + "#include \"scale.hpp\"\n");
    EXPECT_THAT(refusal(), HasSubstr("scale.hpp:2: reward_scale did not return a positive"));
}

TEST_F(Mistake, ACompileErrorNamesItsLine) {
    const int line = edit(header, "++calls", "++cals");
    EXPECT_THAT(refusal(),
                AllOf(HasSubstr("problem.hpp:" + std::to_string(line) + ":"), HasSubstr("cals")));
}

TEST_F(Mistake, AComponentThatTheHeaderLacksNamesTheManifestsLine) {
    fs::rename(problem + "/seeds/digits", problem + "/seeds/letters");
    const int line = edit(manifest, "name = \"digits\"", "name = \"letters\"");
    EXPECT_THAT(refusal(), AllOf(HasSubstr("problem.toml:" + std::to_string(line) + ":"),
                                 HasSubstr("letters")));
}

TEST_F(Mistake, InTheManifestNamesItsLine) {
    const std::vector<std::array<std::string, 3>> cases{
        {"goal = \"minimise\"", "goal = \"least\"", "'goal' must be"},
        {"tiny_size = 1", "tiny_size = 0", "'tiny_size' takes whole numbers"},
        {"tiny_size = 1", "skip_checks = 1", "'skip_checks' must be true or false"},
        {"tiny_size = 1", "tiny = 1", "'tiny' is not a key"},
        {"tiny_size = 1", "samples = [\"../a.txt\"]", "'samples' must name a file inside"},
        {"tiny_size = 1", "tiny_size = = 1", ""},
        {"name = \"digits\"", "name = \"two words\"", "'name' must be a C++ name"},
        {"name = \"digits\"", "kind = \"tour\"\nname = \"digits\"", "'kind' must be \"order\", "},
        {"name = \"digits\"", "range = [3, 1]\nname = \"digits\"", "'range' must be the lowest"},
        {"name = \"digits\"", "range = [1]\nname = \"digits\"", "'range' must be the lowest"}};
    for (const auto& [good, bad, cause] : cases) {
        const int line = edit(manifest, good, bad);
        EXPECT_THAT(refusal(), HasSubstr("problem.toml:" + std::to_string(line) + ": " + cause));
        edit(manifest, bad, good);
    }
}

TEST(New, LeavesAFolderInUseAlone) {
    const TempFolder folder;
    const std::string mine = folder.write("problem.hpp", "mine");
    EXPECT_EQ(run_program({"new", folder.path()}).code, 2);
    EXPECT_EQ(read_file(mine), "mine");
    EXPECT_THAT(run_program({"new", folder / "x", "--example", "y"}).err,
                HasSubstr("location-routing"));
}

TEST(ProblemFiles, AreTheProblemAndNotWhatLiesBesideIt) {
    const TempFolder folder;
    const std::string problem = copy_of_problem("knapsack", folder);
    for (const char* name : {"tools/moves.hpp", ".git/hook.h", "notes.txt", "runs/1/run.db",
                             "runs/1/problem/problem.hpp"})
        write_file(fs::path(problem) / name, "");
    std::vector<std::string> paths;
    for (const user::ProblemFile& file : user::problem_files(problem)) paths.push_back(file.path);
    EXPECT_THAT(paths, testing::ElementsAre("problem.hpp", "problem.toml", "samples/four.txt",
                                            "samples/twelve.txt", "seeds/choice/1-flip.cpp",
                                            "tools/moves.hpp"));
    EXPECT_THROW(user::write_problem_files(problem, {{"../outside.hpp", ""}}), InputError);
}

}  // namespace
}  // namespace coevo::test
