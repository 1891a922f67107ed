#include <set>

#include "llm/lines.hpp"
#include "llm/prompt/api.hpp"
#include "llm/prompt/prompter.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

ProblemSpec problem() {
    ProblemSpec spec = toy_problem();
    spec.header = source_dir() / "tests/llm/toy_api.hpp";
    return spec;
}

WriteRequest informed_request(Action action) {
    return {.action = action,
            .components = {0},
            .parents = {{0, route_source + "//~ a note\n", "shake it", 0.125, 2, 0.5, 0.75, 3,
                         "it crashed"}},
            .partners = {{1, pack_source, "be greedy"}},
            .others = {{0, "unseen source", "a rival", 0.25, 1}},
            .lessons = {"cool slowly"}};
}

TEST(Api, ShowsPublicDeclarationsWithTheirComments) {
    EXPECT_THAT(llm::describe_api(problem(), true), testing::EndsWith(R"(
using Tour = std::vector<int>;  // Starts at 0.
enum class Move { reverse, shift };

/// The tools.
class FastEnv : public SearchEnv {
public:
    /// Cities, the depot included.
    int num_cities() const;

    /// Descends to a local optimum.
    double descend(Tour& tour, int rounds = 3);
};)"));
}

TEST(Api, ShowsTheTypesOfIncludedHeadersButNotTheirInternals) {
    EXPECT_THAT(
        llm::describe_api(problem(), true),
        AllOf(HasSubstr("    bool should_stop() const;"), HasSubstr("    int below(int n);"),
              testing::StartsWith("namespace coevo {\n"), Not(HasSubstr("coevo_meter")),
              Not(HasSubstr("check_range")), Not(HasSubstr("Kernel"))));
}

TEST(Api, WithholdsWhatTheCompilerWithholds) {
    EXPECT_THAT(llm::describe_api(problem(), false),
                AllOf(HasSubstr("num_cities"), HasSubstr("plain_only"), Not(HasSubstr("descend"))));
}

TEST(Api, ShowsAUsersOwnHeadersWhole) {
    const TempFolder folder;
    ProblemSpec spec = toy_problem();
    spec.folder = folder.path();
    folder.write("more.hpp", "#pragma once\n#include \"problem.hpp\"\nconstexpr int top = 3;\n");
    spec.header =
        folder.write("problem.hpp", "#include \"more.hpp\"\r\nint score() { return top; }\r\n");
    EXPECT_EQ(llm::describe_api(spec, true),
              "constexpr int top = 3;\n\nint score() { return top; }");
}

TEST(Prompt, TheFirstPartIsTheSameForEveryRequestAndEachActionHasItsOwnTask) {
    const llm::Prompter prompter(problem(), "", 1000);
    const std::string fixed = prompter.prompt({.components = {1}}).fixed;
    EXPECT_THAT(fixed, AllOf(HasSubstr("Visit and pack."), HasSubstr("Changes the packing."),
                             HasSubstr("int num_cities() const;"), Not(HasSubstr("{{"))));
    std::set<std::string> tasks;
    for (const Action action :
         {Action::create, Action::tune, Action::redesign, Action::crossover, Action::joint}) {
        const llm::Prompt prompt = prompter.prompt(informed_request(action));
        EXPECT_EQ(prompt.fixed, fixed);
        EXPECT_THAT(prompt.task,
                    AllOf(HasSubstr("    Tour route_operator("), Not(HasSubstr("{{"))));
        tasks.insert(prompt.task);
    }
    EXPECT_EQ(tasks.size(), 5U);
}

TEST(Prompt, CarriesParentsPartnersFeedbackAndLessons) {
    const std::string task =
        llm::Prompter(problem(), "", 1000).prompt(informed_request(Action::tune)).task;
    for (const std::string& part : std::vector<std::string>{
             fenced(route_source), fenced(pack_source), "shake it", "score 0.125, rank 2",
             "50% of its calls", "75% of the work", "3 faults, the last: it crashed",
             "a rival (score 0.25, rank 1)", "- cool slowly"})
        EXPECT_THAT(task, HasSubstr(part));
    EXPECT_THAT(task, AllOf(Not(HasSubstr("unseen source")), Not(HasSubstr("edits"))));
}

TEST(Prompt, ARepairAddsTheRefusedCodeAndTheError) {
    const llm::Prompter prompter(problem(), "", 1000);
    WriteRequest request = informed_request(Action::tune);
    const std::string original = prompter.prompt(request).task;
    request.failed = {"chatter", {"int broken\n"}, 0, {"compile", "1:11: expected ';'"}};
    EXPECT_THAT(prompter.prompt(request).task,
                AllOf(testing::StartsWith(original), HasSubstr(fenced("int broken\n")),
                      HasSubstr("1:11: expected ';'"), Not(HasSubstr("chatter"))));
    request.failed = {"chatter", {}, 0, {"extract", "edit 1 does not apply"}};
    EXPECT_THAT(prompter.prompt(request).task,
                AllOf(HasSubstr("chatter"), HasSubstr("edit 1 does not apply")));
}

TEST(Prompt, AblationsAreToldToTheModel) {
    const llm::Prompter prompter(problem(), "", 1000);
    EXPECT_THAT(
        prompter.prompt({.components = {0}, .tools = false, .shared = false}).fixed,
        AllOf(HasSubstr("withheld"), HasSubstr("has no effect"), Not(HasSubstr("descend("))));
}

TEST(Prompt, NewOperatorsAreAskedForInDifferentDirections) {
    const llm::Prompter prompter(problem(), "", 1000);
    std::set<std::string> tasks;
    for (std::uint64_t seed = 0; seed < 20; ++seed)
        tasks.insert(prompter.prompt({.seed = seed, .components = {0}}).task);
    EXPECT_GT(tasks.size(), 4U);
}

TEST(Prompt, AUsersTemplateReplacesTheOneOfItsName) {
    const TempFolder folder;
    folder.write("system.md",
                 "\xef\xbb\xbfSolve {{ title }}.\r\n{{#tools}}\r\nint a[][2]{{0, 1}};\r\n"
                 "{{/tools}}\r\n{{^tools}}no{{/tools}}");
    const llm::Prompt prompt = llm::Prompter(problem(), folder.path(), 1000).prompt(first_request);
    EXPECT_EQ(prompt.fixed, "Solve Toy Problem.\nint a[][2]{{0, 1}};\n");
    EXPECT_EQ(prompt.task, llm::Prompter(problem(), "", 1000).prompt(first_request).task);
}

TEST(Prompt, TheTemplatesOfRelease1StillFillEveryRequest) {
    const llm::Prompter prompter(problem(), source_dir() / "tests/fixtures/prompts-1", 1000);
    for (const Action action :
         {Action::create, Action::tune, Action::redesign, Action::crossover, Action::joint}) {
        WriteRequest request = informed_request(action);
        request.failed = {"chatter", {}, 0, {cut_off_stage, "too long"}};
        EXPECT_THAT(
            prompter.prompt(request).whole(),
            AllOf(HasSubstr("tens of thousands of elements"), HasSubstr("- cool slowly"),
                  HasSubstr(fenced(route_source)), HasSubstr("chatter"), Not(HasSubstr("{{"))));
    }
}

TEST(Prompt, EvidenceAndFailedIdeasShareTheirBudgetFromTheTop) {
    WriteRequest request = informed_request(Action::tune);
    const auto task = [&](int tokens) {
        return llm::Prompter(problem(), "", tokens).prompt(request).task;
    };
    const std::string bare = task(1000);
    for (int line = 0; line < 50; ++line) {
        const std::string end = std::to_string(line) + " " + std::string(60, 'x');
        request.parents[0].evidence.push_back("parent " + end);
        request.partners[0].evidence.push_back("partner " + end);
        request.failed_ideas.push_back("idea " + end);
    }
    EXPECT_EQ(task(0), bare);
    EXPECT_THAT(task(120), AllOf(HasSubstr("- parent 1 "), HasSubstr("- idea 1 "),
                                 HasSubstr("- partner 1 "), Not(HasSubstr("parent 2 "))));
    const std::size_t heading = 60;
    EXPECT_LE(task(1000).size(), bare.size() + 4000 + heading);
    EXPECT_GE(task(1000).size(), bare.size() + 3600);
}

TEST(Prompt, AsksForLessonsOnlyBesideAContrastAndShowsNoCodeTwice) {
    const llm::Prompter prompter(problem(), "", 1000);
    WriteRequest request = informed_request(Action::tune);
    EXPECT_THAT(prompter.prompt(request).whole(),
                AllOf(Not(HasSubstr("Lesson:")), Not(HasSubstr("Lessons:"))));
    request.contrast = {{0, "the winner's code"}, request.parents[0], "better, +2 points", 6};
    EXPECT_THAT(prompter.prompt(request).task,
                AllOf(HasSubstr("the winner's code"), HasSubstr("shake it\n\nIt is shown above."),
                      HasSubstr("better, +2 points"), HasSubstr("at most 6 items")));
    request.wants_lesson = true;
    EXPECT_THAT(prompter.prompt(request).whole(), HasSubstr("\nLesson: one line"));
}

TEST(Prompt, AStalledSearchIsAskedForATacticFirst) {
    const llm::Prompter prompter(problem(), "", 1000);
    EXPECT_THAT(prompter.prompt({.components = {0}, .stalled = true}).task, HasSubstr("Tactic:"));
    EXPECT_THAT(prompter.prompt(first_request).task, Not(HasSubstr("Tactic:")));
}

TEST(Prompt, ForAUsersProblemHoldsNothingAboutToursOrFiles) {
    ProblemSpec spec{.title = "Jobs", .components = {{"order", "order_operator", "Order", ""}}};
    spec.folder = source_dir() / "data/template";
    spec.header = spec.folder / "problem.hpp";
    const llm::Prompter prompter(spec, "", 1000);
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        const std::string text =
            prompter
                .prompt({.seed = seed, .action = static_cast<Action>(seed % 5), .components = {0}})
                .whole();
        ASSERT_THAT(text, AllOf(HasSubstr("score_solution("), HasSubstr("/* tune 2..20 */")));
        for (const char* word : {"Input", "ReadError", "ostream", "read_instance("})
            ASSERT_THAT(text, Not(HasSubstr(word)));
        for (const char* word : {" tour", "cities", "neighbour list", "2-opt"})
            ASSERT_THAT(llm::lower(text), Not(HasSubstr(word)));
    }
}

TEST(Prompt, AFaultInATemplateIsReportedBeforeTheRun) {
    const auto complaint = [](const std::string& name, const std::string& text) {
        const TempFolder folder;
        folder.write(name, text);
        return message_of<InputError>(
            [&] { return llm::Prompter(problem(), folder.path(), 1000); });
    };
    EXPECT_THAT(
        complaint("tune.md", "a\n{{parnets}}"),
        AllOf(HasSubstr("tune.md:2: this template has no field parnets"), HasSubstr("parents")));
    EXPECT_THAT(complaint("repair.md", "\n\n{{#error}}"), HasSubstr("repair.md:3: section error"));
    EXPECT_THAT(complaint("repair.md", "{{/error}}"), HasSubstr("closes no open section"));
    EXPECT_THAT(complaint("mutate.md", ""), HasSubstr("no template of this name"));
}

}  // namespace
}  // namespace coevo::test
