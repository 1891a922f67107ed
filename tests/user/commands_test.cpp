#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

/// The objective that coevo_NAME_solve_file of an exported library reports.
double solved_by_library(const std::string& folder, const std::string& name,
                         const std::string& instance, const std::string& solution) {
    const std::string script = R"(
import ctypes as c, sys
library, function, instance, solution = sys.argv[1:]
objective = c.c_double()
code = c.CDLL(library)[function](instance.encode(), c.c_double(0.2), c.c_uint64(1),
                                 solution.encode(), c.byref(objective))
print(objective.value)
sys.exit(code))";
    const Finished python = Process({"python3", "-c", script, folder + "/libcoevo_" + name + ".so",
                                     "coevo_" + name + "_solve_file", instance, solution})
                                .wait();
    EXPECT_EQ(python.code, 0) << python.err;
    return std::stod(python.out);
}

/// A maximised problem of one component. Its four-item sample has the optimum 46: items 0 and 2.
class Knapsack : public testing::Test {
protected:
    Finished eval(const std::string& solution) const {
        return run_program(
            {"eval", four, folder.write("given.sol", solution), "--problem", problem, "--json"});
    }

    Finished solve(const std::string& pair) const {
        return run_program({"solve", four, "--problem", problem, "--pair", pair, "--work", "5e6",
                            "--jobs", "1", "--out", folder / "found.sol", "--json"});
    }

    const TempFolder folder;
    const std::string problem = copy_of_problem("knapsack", folder);
    const std::string four = problem + "/samples/four.txt";
};

TEST_F(Knapsack, EvalScoresRefusesAndNamesTheLineOfABadFile) {
    EXPECT_EQ(number_in(eval("\ufeffchoice:\u00a0[0, 1, 1, 1]\r\n").out, "objective"), 14 + 16 + 9);
    const Finished heavy = eval("choice: [1, 1, 1, 0]");
    EXPECT_EQ(heavy.code, 1);
    EXPECT_THAT(heavy.out, HasSubstr("the items are too heavy"));
    const Finished unreadable = eval("# by me\nchoice: [0, 2]");
    EXPECT_EQ(unreadable.code, 2);
    EXPECT_THAT(unreadable.err, HasSubstr("given.sol:2: choice is '2', outside 0..1"));

    write_file(folder / "bad.txt", "10\n6 30\n3 many\n");
    EXPECT_THAT(run_program({"eval", folder / "bad.txt", four, "--problem", problem}).err,
                HasSubstr("bad.txt:3: a profit is 'many', which is not a whole number"));
}

TEST_F(Knapsack, SolveMaximises) {
    folder.write("pair/choice.cpp", R"(
        Choice choice_operator(const Choice&, FastEnv& env) {
            Choice random(env.instance.size());
            for (auto&& flag : random) flag = env.rng.below(2);
            env.shared.suggest({random});
            return Choice(random.size());
        })");
    EXPECT_EQ(number_in(solve(folder / "pair").out, "objective"), 46);
    EXPECT_EQ(read_file(folder / "found.sol"), "choice: [1, 0, 1, 0]\n");
}

TEST_F(Knapsack, AnOperatorThatRewritesItsInstanceDoesNotMoveTheScorer) {
    folder.write("pair/choice.cpp", R"(
        Choice choice_operator(const Choice&, FastEnv& env) {
            const_cast<Instance&>(env.instance).items[3].second = 1000;
            return {0, 0, 0, 1};
        })");
    EXPECT_EQ(number_in(solve(folder / "pair").out, "objective"), 9);

    const std::string roomy = folder.write("roomy.cpp", R"(
        Choice choice_operator(const Choice& choice, FastEnv& env) {
            const_cast<Instance&>(env.instance).capacity = 1000;
            return Choice(choice.size(), true);
        })");
    const Finished check = run_program({"check", problem, roomy});
    EXPECT_EQ(check.code, 1);
    EXPECT_THAT(check.out, HasSubstr("the items are too heavy"));
}

TEST_F(Knapsack, ARunOnFilesImprovesOnItsSeedWithoutAGrammar) {
    write_file(problem + "/choice.grammar", "");
    std::vector<std::string> run{"run",
                                 problem,
                                 "--out",
                                 folder / "run",
                                 "--json",
                                 "--generations",
                                 "4",
                                 "--config",
                                 folder.write("small.toml", small_run),
                                 "--set",
                                 "min_cases=16",
                                 "--train"};
    for (int file = 0; file < 9; ++file) {
        std::string text = "150\n";
        for (int item = 1; item <= 40; ++item)
            text += std::to_string(1 + item * (file + 3) % 17) + " " +
                    std::to_string(1 + item * item % (23 + file)) + "\n";
        run.push_back(folder.write(std::to_string(file) + ".txt", text));
    }
    const Finished finished = run_program(run);
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_GT(number_in(finished.out, "best_pair"), number_in(finished.out, "seed_pair"));
    EXPECT_THAT(finished.err, HasSubstr("grammar"));
}

TEST_F(Knapsack, BenchMeasuresItsOperator) {
    EXPECT_THAT(output_of({"bench", "seed", "--problem", problem, "--instance", four, "--json",
                           "--benchmark_min_time=0.01"}),
                HasSubstr("choice"));
}

TEST_F(Knapsack, ItsExportedLibrarySolvesAFile) {
    output_of({"export", "seed", "--problem", problem, "--out", folder / "out"});
    const double objective =
        solved_by_library(folder / "out", "knapsack", four, folder / "lib.sol");
    EXPECT_GT(objective, 0);
    EXPECT_EQ(number_in(eval(read_file(folder / "lib.sol")).out, "objective"), objective);
}

TEST(Workshop, FourComponentsAreMinimisedByEveryCommand) {
    const TempFolder folder;
    const std::string problem = copy_of_problem("workshop", folder);
    const std::string run = folder / "run";
    const std::string instance = folder / "workshop-12-1-1.txt";
    output_of({"generate", problem, "--out", folder.path()});
    EXPECT_THAT(output_of({"check", problem, problem + "/seeds/setup/1-step.cpp"}),
                HasSubstr("a valid setup operator"));

    // On machine 1, the job ends at 1 + 6 * 1.5 / 2 and its speed costs 6 * 2.
    const std::string by_hand = "machines: [1]\norder: [0]\nspeeds: [1, 2.0]\nsetup: 1\n";
    EXPECT_EQ(
        number_in(output_of({"eval", folder.write("one.txt", "6"), folder.write("one.sol", by_hand),
                             "--problem", problem, "--json"}),
                  "objective"),
        17.5);

    output_of({"run", problem, "--out", run, "--generations", "1", "--config",
               folder.write("small.toml", small_run)});
    fs::remove_all(problem);
    const std::string resumed = output_of({"resume", run, "--generations", "2", "--json"});
    EXPECT_EQ(number_in(resumed, "generations"), 2);
    for (const std::string component : {"machines", "order", "speeds", "setup"})
        EXPECT_THAT(read_file(run + "/best/" + component + ".cpp"),
                    HasSubstr(component + "_operator"));

    const auto objective = [&](const std::vector<std::string>& command) {
        return number_in(output_of(command), "objective");
    };
    const auto solve = [&](const std::string& work) {
        return objective({"solve", instance, "--pair", run, "--work", work, "--jobs", "1", "--json",
                          "--out", folder / "best.sol"});
    };
    const double start = solve("1");
    const double found = solve("2e7");
    EXPECT_LT(found, start);
    EXPECT_EQ(
        objective({"eval", instance, folder / "best.sol", "--problem", run + "/problem", "--json"}),
        found);

    EXPECT_THAT(
        output_of({"bench", run, "--instance", instance, "--json", "--benchmark_min_time=0.01"}),
        HasSubstr("setup"));
    output_of({"export", run, "--out", folder / "out"});
    EXPECT_LT(solved_by_library(folder / "out", "workshop", instance, folder / "lib.sol"), start);
}

}  // namespace
}  // namespace coevo::test
