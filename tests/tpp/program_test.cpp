#include <gtest/gtest.h>

#include "base/files.hpp"
#include "env/problems.hpp"
#include "tests/support/covering.hpp"
#include "tests/support/process.hpp"

namespace coevo::tpp::test {
namespace {

using coevo::test::Finished;
using coevo::test::run_program;
using coevo::test::TempFolder;

TEST(TppProgram, EverySeedAndGrammarAlternativeCompilesAndSolvesAnySize) {
    const ProblemPtr problem = builtin_problem("tpp");
    const TempFolder folder;
    for (const Component& component : problem->spec().components)
        folder.write(component.name + ".cpp",
                     coevo::test::everything_of(component, "tour, plan, env"));
    const std::vector<GenerateRequest> requests{{1, 1, 0, "class3"},      {2, 1, 0, "class4"},
                                                {3, 1, 0, "class2"},      {40, 1, 0, "class4"},
                                                {30, 1, 0, "asymmetric"}, {40, 1, 0, "class3"}};
    for (const GenerateRequest& request : requests) {
        const std::string file = folder.write("markets.tpp", problem->generate(request)->text());
        const Finished solved =
            run_program({"solve", file, "--pair", folder.path(), "--work", "4e7", "--json",
                         "--jobs", "1", "--out", folder / "best.sol"});
        ASSERT_EQ(solved.code, 0) << solved.err;
        EXPECT_NE(solved.out.find("\"faults\": []"), std::string::npos) << solved.out;
        EXPECT_EQ(run_program({"eval", file, folder / "best.sol"}).code, 0);
    }
}

/// The text between the first `opening` after `heading` and the end of that fenced block.
std::string example(const std::string& heading, const std::string& opening) {
    const std::string manual = read_file(coevo::test::source_dir() / "docs/tpp.md");
    const std::size_t begin = manual.find(opening, manual.find(heading)) + opening.size();
    return manual.substr(begin, manual.find("```", begin) - begin);
}

TEST(TppProgram, TheManualsExamplesWork) {
    const TempFolder folder;
    std::string instance = example("## Instance files", "```\n");
    const std::string solution = folder.write("shop.sol", example("## Solution files", "```\n"));
    EXPECT_EQ(run_program({"eval", folder.write("shop.tpp", instance), solution}).out,
              "feasible, objective 24\n");
    EXPECT_EQ(run_program({"eval", folder / "shop.tpp", folder.write("short.sol", "[1,3]")}).code,
              1);

    instance.replace(instance.find("\n1 3\n"), 5, "\n1 8\n");
    const Finished unmet = run_program({"eval", folder.write("shop.tpp", instance), solution});
    EXPECT_EQ(unmet.code, 2);
    EXPECT_NE(unmet.err.find("shop.tpp:10: product 1 has a demand of 8"), std::string::npos);

    const Finished checked =
        run_program({"check", "tpp",
                     folder.write("purchase.cpp", example("This purchase operator", "```cpp\n"))});
    EXPECT_EQ(checked.code, 0) << checked.out << checked.err;
}

}  // namespace
}  // namespace coevo::tpp::test
