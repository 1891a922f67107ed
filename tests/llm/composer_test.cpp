#include "llm/composer/composer.hpp"

#include <set>

#include "base/files.hpp"
#include "llm/composer/composition.hpp"
#include "llm/composer/literals.hpp"
#include "llm/composer/variation.hpp"
#include "llm/lines.hpp"
#include "llm/markdown.hpp"
#include "llm/outline.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {
namespace {

using namespace llm;
using testing::AllOf;
using testing::HasSubstr;

std::string documented_grammar() {
    return read_markdown(read_file(source_dir() / "docs/composer.md")).blocks.at(0);
}

std::unique_ptr<Writer> composer_with_grammar() {
    ProblemSpec problem = toy_problem();
    problem.components[0].grammar = documented_grammar();
    return make_composer(problem);
}

Draft write(Writer& composer, const WriteRequest& request) {
    return std::get<Draft>(composer.interpret(request, composer.ask(request)));
}

TEST(Grammar, FillsHolesWithIndentationAndLeavesNoLineForAnEmptyChoice) {
    const Grammar grammar(
        "## note\n@rule operator\n@alt only\n{\n    ${two}\n    ${none}\n"
        "    x = -${real -2 -2} + ${int 3 3};\n}\n"
        "@rule two\n@alt lines\na;\nb;\n@rule none\n@alt empty\n",
        "g");
    Dice dice(1);
    EXPECT_THAT(render(grammar, grow(grammar, {Hole::rule, 0}, dice)),
                testing::StartsWith("{\n    a;\n    b;\n    x = - -2.0 + 3;\n}\n"));
}

TEST(Grammar, FaultsAreReportedWithTheirLine) {
    const std::string head = "@rule operator\n@alt a\n";
    const std::pair<std::string, std::string> faults[] = {
        {head + "${absent}", "g:3: there is no rule absent"},
        {head + "${int 5 1}", "g:3: the range 5..1 is empty"},
        {head + "${log 0 1}", "g:3: a log range must be positive"},
        {head + "${real 0 nan}", "g:3: \"nan\" is not a number"},
        {head + "${int 1 2", "g:3: a hole is not closed"},
        {head + "@alt a", "g:3: label a is used twice"},
        {head + "${operator}", "g:1: rule operator never ends"},
        {"int x;\n", "g:1: text outside"},
        {"@rule start\n@alt a\n", "g:1: there is no @rule operator"}};
    for (const auto& fault : faults)
        EXPECT_THAT(message_of<InputError>([&] { return Grammar(fault.first, "g"); }),
                    HasSubstr(fault.second));
}

TEST(Derivation, IsRecoveredFromItsSourceAfterAnyVariationButNotAfterAnEdit) {
    const Grammar grammar(documented_grammar(), "g");
    Dice dice(7);
    const Hole start{Hole::rule, grammar.find("operator")};
    for (int trial = 0; trial < 50; ++trial) {
        Derivation tree = grow(grammar, start, dice);
        const Derivation other = grow(grammar, start, dice);
        nudge_constants(tree, dice);
        switch_choice(grammar, tree, trial % 2 == 0, dice);
        perturb(grammar, tree, dice);
        blend(tree, other, dice);
        graft(grammar, tree, grammar, other, dice);
        const std::string source = render(grammar, tree);
        EXPECT_TRUE(recover(grammar, source) == tree) << source;
        EXPECT_FALSE(recover(grammar, replace_all(source, "i > j", "i >= j")));
    }
}

TEST(Composer, EveryActionGivesNewCodeAndTheSameRequestTheSameCode) {
    for (const auto& composer : {composer_with_grammar(), make_composer(toy_problem())}) {
        std::vector<OperatorView> line{{0, route_source}, {0, route_source}};
        std::set<std::string> all;
        for (std::uint64_t seed = 0; seed < 100; ++seed) {
            WriteRequest request{.seed = seed,
                                 .action = static_cast<Action>(seed % 5),
                                 .components = {0},
                                 .parents = line};
            if (request.action == Action::joint) {
                request.components = {0, 1};
                request.parents[1] = {1, pack_source};
            }
            const Draft draft = write(*composer, request);
            EXPECT_EQ(draft.sources, write(*composer, request).sources);
            EXPECT_NE(draft.idea, "");
            for (const OperatorView& parent : request.parents)
                EXPECT_NE(bare_code(draft.sources.at(parent.component)), bare_code(parent.source));
            all.insert(bare_code(draft.sources[0]));
            line = {{0, draft.sources[0]}, line[0]};
        }
        EXPECT_GT(all.size(), 85U);
    }
}

TEST(Composer, TunesAModelsCodeAndCrossesItWithItsOwn) {
    const auto composer = composer_with_grammar();
    const OperatorView own{0, write(*composer, first_request).sources[0]};
    const OperatorView models{0, "using namespace std;\n" + route_source, "a model's idea"};
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        WriteRequest request{
            .seed = seed, .action = Action::tune, .components = {0}, .parents = {models}};
        EXPECT_THAT(write(*composer, request).sources[0], HasSubstr("shake(best, heat, env)"));
        request.action = Action::crossover;
        request.parents.push_back(own);
        const Draft child = write(*composer, request);
        EXPECT_THAT(child.sources[0], AllOf(HasSubstr("shake("), HasSubstr("fast_2opt_delta")));
        EXPECT_THAT(child.idea, HasSubstr("a model's idea"));
    }
}

TEST(Composer, LeavesTheToolsGrammarAloneWhenToolsAreWithheld) {
    const Draft draft = write(*composer_with_grammar(), {.components = {0}, .tools = false});
    EXPECT_THAT(draft.sources[0], AllOf(HasSubstr("shake("), testing::Not(HasSubstr("fast_2opt"))));
}

TEST(Composition, SplitsIntoWhatWasJoined) {
    const Component component = toy_problem().components[0];
    for (const bool sequence : {true, false}) {
        const std::string other = "#include <set>\n#define N 5\n" + route_source;
        const Composition parts =
            split(join({sequence, {{route_source, 3}, {other, 1}}}, component), component);
        ASSERT_EQ(parts.steps.size(), 2U);
        EXPECT_EQ(parts.sequence, sequence);
        EXPECT_EQ(parts.steps[0].weight, 3);
        EXPECT_EQ(bare_code(parts.steps[0].source), bare_code(route_source));
        EXPECT_EQ(parts.steps[1].source, other);
    }
}

TEST(Literals, ParametersVaryAndStructureStays) {
    const std::string structure =
        "std::array<int, 3> a[4]; if (n < 4) return t[n - 1] + 1e-9 + (1 << 20) + 0x1f + 1e18;"
        " // 50 times\n";
    std::set<std::string> seen;
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        Dice dice(seed);
        EXPECT_FALSE(vary_literals(structure, dice));
        const std::string varied =
            vary_literals("double cooling = 0.999;", dice).value_or("double cooling = 0.999;");
        const double cooling = std::stod(varied.substr(varied.find('=') + 1));
        EXPECT_TRUE(cooling > 0.9 && cooling < 1) << varied;
        EXPECT_LT(varied.size(), 28U) << varied;
        seen.insert(varied);
    }
    EXPECT_GT(seen.size(), 30U);
}

}  // namespace
}  // namespace coevo::test
