#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/files.hpp"
#include "env/problems.hpp"
#include "llm/composer/variation.hpp"
#include "tests/support/process.hpp"

namespace coevo::tpp::test {
namespace {

using coevo::test::Finished;
using coevo::test::run_program;
using coevo::test::TempFolder;
using Choices = std::set<std::pair<int, int>>;

void collect(const llm::Derivation& node, Choices& choices) {
    if (node.is_constant()) return;
    choices.emplace(node.hole.rule_index, node.alternative);
    for (const llm::Derivation& child : node.children) collect(child, choices);
}

/// A few operators that between them use every alternative that 500 random derivations reach.
std::vector<std::string> covering_operators(const Component& component, const char* start) {
    const llm::Grammar grammar(component.grammar, component.name);
    llm::Dice dice(1);
    std::vector<std::pair<llm::Derivation, Choices>> pool;
    while (pool.size() < 500) {
        pool.emplace_back(llm::grow(grammar, {llm::Hole::rule, grammar.find(start)}, dice),
                          Choices{});
        collect(pool.back().first, pool.back().second);
    }
    std::vector<std::string> sources;
    while (true) {
        const auto [widest, covered] = *std::ranges::max_element(
            pool, {}, [](const auto& entry) { return entry.second.size(); });
        if (covered.empty()) return sources;
        sources.push_back(llm::render(grammar, widest));
        for (auto& entry : pool)
            for (const auto& choice : covered) entry.second.erase(choice);
    }
}

/// One operator that calls the others in turn.
std::string in_turn(const Component& component, const std::vector<std::string>& sources) {
    std::string code;
    std::string calls;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        const std::string number = std::to_string(i);
        std::string source = sources[i];
        source.replace(source.find(component.function), component.function.size(), "step");
        code += "namespace n" + number + " {\n" + source + "\n}\n";
        calls += "n" + number + "::step, ";
    }
    return code + component.result + " " + component.function + "(" + component.parameters +
           ") {\n    static std::size_t turn = 0;\n    const std::array steps{" + calls +
           "};\n    return steps[turn++ % steps.size()](tour, plan, env);\n}\n";
}

TEST(TppProgram, EverySeedAndGrammarAlternativeCompilesAndSolvesAnySize) {
    const ProblemPtr problem = builtin_problem("tpp");
    const TempFolder folder;
    for (const Component& component : problem->spec().components) {
        std::vector<std::string> sources = covering_operators(component, "operator");
        for (std::string& source : covering_operators(component, "plain_operator"))
            sources.push_back(std::move(source));
        for (const SeedOperator& seed : component.seeds) sources.push_back(seed.source);
        folder.write(component.name + ".cpp", in_turn(component, sources));
    }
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
