#include "llm/reply.hpp"

#include "llm/lines.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {
namespace {

using llm::replace_all;
using testing::ElementsAre;
using testing::HasSubstr;

const WriteRequest joint{.action = Action::joint,
                         .components = {0, 1},
                         .parents = {{0, route_source}, {1, pack_source}}};
const WriteRequest tune{.action = Action::tune, .components = {0}, .parents = {{0, route_source}}};
const std::string hotter = replace_all(route_source, "0.25", "0.75");
const std::string other_pack = replace_all(pack_source, "env.greedy_pack(tour)", "packing");

Draft draft_of(const std::string& text, const WriteRequest& request = first_request) {
    const auto result = llm::read_reply(toy_problem(), request, {.text = text});
    if (const auto* draft = std::get_if<Draft>(&result)) return *draft;
    ADD_FAILURE() << std::get<Rejection>(result).message << "\nin\n" << text;
    return {{"", ""}};
}

std::string refusal_of(const Reply& reply, const WriteRequest& request = first_request,
                       const std::string& stage = "extract") {
    const Rejection rejection = std::get<Rejection>(llm::read_reply(toy_problem(), request, reply));
    EXPECT_EQ(rejection.stage, stage);
    return rejection.message;
}

std::string edit(const std::string& search, const std::string& replacement) {
    return "<<<<<<< SEARCH\n" + search + "\n=======\n" + replacement + "\n>>>>>>> REPLACE\n";
}

TEST(Reply, AnySpellingOfTheFenceGivesTheSameCode) {
    const std::pair<std::string, std::string> fences[] = {
        {"```cpp\n", "```"},
        {"```C++\n", "```\n"},
        {"```\n", "```\nDone."},
        {"``` cxx\n", "```"},
        {"````cpp\n", "````"},
        {"~~~c++\n", "~~~\n"},
        {"```cpp\n", ""},
        {"Here it is: ```cpp\n", "```"},
        {"```cpp title=route.cpp\n", "```"},
        {"```cpp:route.cpp\n\n", "```"},
        {"", ""},
        {"Sure, this should do.\n\n", "\nIt shakes the tour."},
        {"<code>\n", "</code>"}};
    for (const auto& [open, close] : fences) {
        const std::string text = open + route_source + close;
        EXPECT_THAT(draft_of(text).sources, ElementsAre(route_source)) << text;
        EXPECT_THAT(draft_of(replace_all(text, "\n", "\r\n")).sources, ElementsAre(route_source));
    }
}

TEST(Reply, AFenceMayBeIndentedOrCloseOnTheLastLineOfCode) {
    const std::string listed = "1. Code:\n   " + replace_all(fenced(route_source), "\n", "\n   ");
    EXPECT_EQ(draft_of(listed).sources[0], route_source);
    EXPECT_EQ(draft_of(replace_all(fenced(route_source), "}\n```", "}```")).sources[0],
              route_source);
}

TEST(Reply, TheOperatorIsFoundAmongOtherBlocks) {
    const std::string sketch =
        "Tour route_operator(const Tour& t, const Packing& p, FastEnv& e) {\n"
        "    // ... as before\n}\n";
    const std::string usage = "Tour next = route_operator(tour, packing, env);\n";
    for (const std::string& text :
         {fenced(route_source) + "becomes\n" + fenced(hotter),
          fenced(hotter) + "where the parent was\n" + fenced(route_source),
          fenced(replace_all(hotter, "40", "-1")) + "Oops. Corrected:\n" + fenced(hotter),
          fenced(hotter) + "In short:\n" + fenced(sketch) + "Use it so:\n" + fenced(usage),
          "```python\nprint(1)\n```\n" + fenced(hotter) + fenced(other_pack)})
        EXPECT_THAT(draft_of(text, tune).sources, ElementsAre(hotter)) << text;
}

TEST(Reply, AHelperFromAnEarlierBlockComesAlong) {
    const std::string shake = "void shake(Tour& tour, double heat, FastEnv& env) {}\n";
    const std::string text = fenced(shake + "int unused() { return 1; }\n") + fenced(route_source);
    EXPECT_EQ(draft_of(text).sources[0], shake + "\n" + route_source);
}

TEST(Reply, AnOperatorUnderAnotherNameIsLeftToTheCompiler) {
    const std::string renamed = replace_all(route_source, "route_operator", "route_operator_v2");
    EXPECT_EQ(draft_of(fenced(renamed)).sources[0], renamed);
}

TEST(Reply, BothOperatorsMayComeInAnyOrderOrInOneBlock) {
    for (const std::string& text :
         {fenced(hotter) + fenced(other_pack), fenced(other_pack) + fenced(hotter),
          fenced(hotter + "\n" + other_pack), other_pack + hotter})
        EXPECT_THAT(draft_of(text, joint).sources, ElementsAre(hotter, other_pack)) << text;
}

TEST(Reply, SplittingOneBlockKeepsSharedHelpersAndDropsTheOthers) {
    const std::string both = "int common() { return 1; }\n";
    const std::string one = "void shake(Tour&, double, FastEnv&) { common(); }\n";
    const std::string pack = replace_all(other_pack, "return", "common();\n    return");
    EXPECT_THAT(draft_of(fenced(both + one + hotter + pack), joint).sources,
                ElementsAre(both + one + hotter, both + pack));
}

TEST(Reply, AMissingOperatorIsNamedWithItsSignature) {
    EXPECT_THAT(refusal_of({.text = fenced(hotter)}, joint),
                HasSubstr("Packing pack_operator(const Tour& tour"));
    EXPECT_THAT(refusal_of({.text = "I cannot help with that."}), HasSubstr("route_operator"));
    EXPECT_THAT(refusal_of({.text = " \n"}), HasSubstr("no answer"));
}

TEST(Reply, CodeIsNeverTakenFromReasoningOrFromACutOffReply) {
    const std::string thought = fenced(route_source);
    EXPECT_EQ(draft_of("<think>" + thought + "</think>" + fenced(hotter)).sources[0], hotter);
    EXPECT_THAT(refusal_of({.text = thought + "</think>No."}), HasSubstr("does not define"));
    EXPECT_THAT(refusal_of({.text = "<think>" + thought}, tune, cut_off_stage),
                HasSubstr("cut off"));
    EXPECT_THAT(refusal_of({.reasoning = thought}), HasSubstr("no answer"));
    EXPECT_THAT(refusal_of({.text = thought, .cut_off = true}, tune, cut_off_stage),
                HasSubstr("cut off"));
}

TEST(Reply, RevisedLessonsAreFoundHoweverTheyAreListed) {
    WriteRequest request = first_request;
    request.contrast.emplace();
    for (const std::string list : {"Lessons:\n- be quick\n- stay warm\n",
                                   "**Revised lessons:**\n\n1. be quick\n2) stay\n   warm\n\n",
                                   "## Lessons\n* be quick\n* stay warm\n- "}) {
        const std::string text = list + "Idea: shake it\n" + fenced(route_source);
        EXPECT_THAT(draft_of(text, request).lessons, ElementsAre("be quick", "stay warm")) << list;
        EXPECT_EQ(draft_of(text, request).idea, "shake it");
        EXPECT_THAT(draft_of(text).lessons, testing::IsEmpty());
    }
}

TEST(Reply, IdeaAndLessonAreFoundHoweverTheyAreDecorated) {
    for (const std::string head :
         {"Idea: shake it\nLesson: be quick\n", "**Idea:** shake it\n\n- **Lesson**: be quick\n",
          "## IDEA\n\nshake it\n## Lesson\nbe quick\n"}) {
        const Draft draft = draft_of(head + fenced(route_source));
        EXPECT_EQ(draft.idea, "shake it");
        EXPECT_EQ(draft.lesson, "be quick");
    }
    const Draft bare = draft_of("Lesson: None.\n" + fenced("// Shakes.\n" + route_source));
    EXPECT_EQ(bare.idea, "Shakes.");
    EXPECT_EQ(bare.lesson, "");
}

TEST(Edits, ApplyExactlyOrButForIndentation) {
    const std::string exact =
        edit("    const double heat = 0.25;", "    const double heat = 0.75;");
    for (const std::string& text :
         {exact, fenced(exact), edit("0.25", "0.75"), "From\n" + fenced(route_source) + exact,
          edit("Tour best = tour;\n\tconst double heat = 0.25;",
               "    Tour best = tour;\n    const double heat = 0.75;")})
        EXPECT_THAT(draft_of("Idea: hotter\n" + text, tune).sources, ElementsAre(hotter)) << text;
}

TEST(Edits, FindTheirParentAndMixWithWholeFiles) {
    const std::string both = edit("0.25", "0.75") + edit("env.greedy_pack(tour)", "packing");
    EXPECT_THAT(draft_of(both, joint).sources, ElementsAre(hotter, other_pack));
    EXPECT_THAT(draft_of(edit("0.25", "0.75") + fenced(other_pack), joint).sources,
                ElementsAre(hotter, other_pack));
    const WriteRequest cross{.components = {0}, .parents = {{0, route_source}, {0, hotter}}};
    EXPECT_EQ(draft_of(edit("0.75", "0.5"), cross).sources[0], replace_all(hotter, "0.75", "0.5"));
}

TEST(Edits, ThatDoNotApplyGoBackWithTheReason) {
    EXPECT_THAT(refusal_of({.text = edit("0.25", "1") + edit("int absent;", "")}, tune),
                HasSubstr("edit 2 does not apply: its SEARCH lines are not in the code. They "
                          "start: int absent;"));
    EXPECT_THAT(refusal_of({.text = edit("best", "x")}, tune), HasSubstr("matches 3 places"));
    EXPECT_THAT(refusal_of({.text = "<<<<<<< SEARCH\n0.25\n=======\n1\n"}, tune, cut_off_stage),
                HasSubstr("lacks its >>>>>>> REPLACE"));
    EXPECT_THAT(refusal_of({.text = edit("0.25", "1")}), HasSubstr("no code to edit"));
}

TEST(Edits, OfARepairApplyToTheRefusedCodeWhichKeepsItsIdea) {
    WriteRequest repair = joint;
    repair.failed = {"Idea: hotter\n", {replace_all(hotter, "shake", "shak"), other_pack}};
    for (const std::string& text : {edit("shak(", "shake("), fenced(hotter)}) {
        const Draft draft = draft_of(text, repair);
        EXPECT_THAT(draft.sources, ElementsAre(hotter, other_pack));
        EXPECT_EQ(draft.idea, "hotter");
    }
}

}  // namespace
}  // namespace coevo::test
