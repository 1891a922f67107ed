// Replies as models really write them: with reasoning, broken off, and with careless edits.
#include "base/cpp_tokens.hpp"
#include "base/files.hpp"
#include "llm/lines.hpp"
#include "llm/outline.hpp"
#include "llm/reply.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {
namespace {

using llm::bare_code;
using llm::replace_all;

const WriteRequest tune{.action = Action::tune, .components = {0}, .parents = {{0, route_source}}};
const std::string hotter = replace_all(route_source, "0.25", "0.75");
const std::string draft = replace_all(route_source, "0.25", "0.13");

/// The code without its layout, or the stage of the rejection.
std::string result_of(const std::string& text, const WriteRequest& request = tune) {
    const auto result = llm::read_reply(toy_problem(), request, {.text = text});
    if (const auto* found = std::get_if<Draft>(&result)) return bare_code(found->sources.at(0));
    return std::get<Rejection>(result).stage;
}

std::string edit(const std::string& search, const std::string& replacement) {
    return "<<<<<<< SEARCH\n" + search + "\n=======\n" + replacement + "\n>>>>>>> REPLACE\n";
}

std::string sample(const std::string& name) {
    return read_file(source_dir() / "tests/fixtures/replies" / (name + ".md"));
}

TEST(Slips, TheRecordedRepliesAreReadAsTheyWereMeant) {
    WriteRequest request{.components = {1}};
    EXPECT_EQ(result_of(sample("unclosed-thought"), request), cut_off_stage);
    EXPECT_EQ(result_of(sample("draft-then-cut-off"), request), cut_off_stage);
    const auto source = [&](const std::string& name) {
        return std::get<Draft>(llm::read_reply(toy_problem(), request, {.text = sample(name)}))
            .sources.at(0);
    };
    EXPECT_EQ(code_shape(source("renamed-seed")),
              code_shape(read_file(source_dir() / "tests/fixtures/replies/seed.cpp")));
    const std::string refused = source("refused");
    request.failed = {"", {refused}};
    for (const char* name : {"edit-after-quoting", "edit-other-spacing", "edit-extra-comment"})
        EXPECT_EQ(source(name), replace_all(refused, "topp", "top")) << name;
}

TEST(Slips, NoCodeIsTakenFromReasoningHoweverItIsMarked) {
    const std::pair<std::string, std::string> marks[] = {
        {"<thought>", "</thought>"},
        {"Sure. <Thinking>", "</THINKING>"},
        {"<reasoning effort=\"high\">\n", "</reasoning>"},
        {"Idea: x\n<scratchpad>", "</scratchpad>"},
        {"<analysis>", "<answer>"},
        {"<seed:think>", "</seed:think>"},
        {"[THINK]", "[/THINK]"},
        {"[Start thinking]\n", "[End thinking]"},
        {"\xe2\x97\x81think\xe2\x96\xb7", "\xe2\x97\x81/think\xe2\x96\xb7"},
        {"<|begin_of_thought|>", "<|end_of_thought|><|begin_of_solution|>"},
        {"<|START_THINKING|>", "<|END_THINKING|>"},
        {"<|channel|>analysis<|message|>", "<|end|><|start|>assistant<|channel|>final<|message|>"},
        {"<|channel>thought\n", "<channel|>"},
        {"Thinking...\n", "...done thinking."},
        {"Here is my thought process:", "Here is my response:"},
        {"```thinking\n", "```"}};
    for (const auto& [open, close] : marks) {
        const std::string thought = open + "Let me try.\n" + fenced(draft) + "Hm, weak.\n";
        EXPECT_EQ(result_of(thought), cut_off_stage) << open;
        EXPECT_EQ(result_of(thought + close + "\nI give up."), "extract") << open;
        EXPECT_EQ(result_of(thought + close + "\n" + edit("0.25", "0.75")), bare_code(hotter))
            << open;
        if (open.starts_with("Here") || open.starts_with("Thinking")) continue;
        EXPECT_EQ(result_of(fenced(hotter) + thought + close), bare_code(hotter)) << open;
    }
    EXPECT_EQ(result_of("analysisTry\n" + fenced(draft) + "assistantfinalNo."), "extract");
    EXPECT_EQ(result_of("<think>```cpp\nint x;</think>\n" + fenced(hotter)), bare_code(hotter));
}

TEST(Slips, WhatOnlyLooksLikeAMarkOfReasoningStays) {
    const std::string source =
        "// No </think> or <think> here.\nstd::vector<Reason> all;\n"
        "int a = b[thinking], c = d <draft> 3;\n" +
        hotter;
    const std::string prose = "[Analysis]\nI use no `<think>` tags, and a set<Thought>.\n";
    EXPECT_EQ(result_of(prose + fenced(source)), bare_code(source));
    EXPECT_EQ(result_of("Idea: x\nHere is my thought process:\n" + fenced(hotter)),
              bare_code(hotter));
    const std::string generic =
        "// ---- search ----\n// <<<<<< tools\n// ======\n"
        "template <class Solution> int f(Solution s) { return s[thought/2]; }\n";
    EXPECT_EQ(result_of(fenced(generic + hotter)), bare_code(generic + hotter));
    EXPECT_EQ(result_of(edit(route_source, generic + hotter)), bare_code(generic + hotter));
}

TEST(Slips, ADraftIsNotTakenFromAReplyThatBreaksOffWhereverItDoes) {
    const std::string start = "A draft:\n" + fenced(draft) + "The final version:";
    for (const std::string& end :
         {"\n```cpp\nint one() { return 1; }\n" + hotter, "\n" + edit("0.13", "0.75")}) {
        const std::size_t whole = end.find_last_of("}>") - (end.ends_with("}\n") ? 0 : 5);
        for (std::size_t length = 0; length < whole; ++length)
            if (length < 2 || length > 4)  // Before that, a marker cannot be told from prose.
                EXPECT_EQ(result_of(start + end.substr(0, length)), cut_off_stage)
                    << end.substr(0, length);
        EXPECT_EQ(result_of(start + end), bare_code(end[1] == '`' ? end.substr(8) : hotter));
    }
    EXPECT_EQ(result_of(start + "\n" + hotter.substr(0, 120)), cut_off_stage);
    EXPECT_EQ(result_of(start + "\n" + fenced(hotter.substr(0, 120) + "\n")), cut_off_stage);
}

TEST(Slips, AnEditAppliesWhenItsMeaningIsClear) {
    const std::string old = "    const double heat = 0.25;",
                      fresh = "    const double heat = 0.75;";
    const std::string loop = "for (int step = 0; step < 40; ++step)";
    for (const std::string& text :
         {edit("const double heat=0.25 ; /* cold */", fresh),
          edit("// The heat.\nconst double\n  heat = 0.25;", fresh), edit("0.25", "0.75 // hot"),
          edit("    3 | " + old + "\n      |     ^~~~", fresh), edit("3: " + old, "3: " + fresh),
          edit("-" + old, "+" + fresh),
          edit(old + "\nfor (int step = 0; step &lt; 40; ++step)", fresh + "\n" + loop),
          edit(old + "\n// ...\nreturn best;", fresh + "\n// ...\nreturn best;"),
          edit("```cpp\n" + old + "\n```", "```cpp\n" + fresh + "\n```"),
          edit(old, fresh) + "Again:\n" + edit(old, fresh),
          "<<< ORIGINAL\n" + old + "\n===\n" + fresh + "\n>>> UPDATED",
          "------- SEARCH\n" + old + "\n=======\n" + fresh + "\n+++++++ REPLACE",
          "// <<<<<<< SEARCH\n" + old + "\n=======\n" + fresh + "\n=======\n",
          fenced("<<<<<<< SEARCH\n" + old + "\n=======\n" + fresh + "\n"),
          "```diff\n--- a/r.cpp\n+++ b/r.cpp\n@@ -2 +2 @@\n     Tour best = tour;\n-" + old +
              "\n+" + fresh + "\n```",
          "@@\n-" + old + "\n+" + fresh + "\nThat is all.", edit("", hotter),
          fenced(draft) + "Oops:\n" + edit("0.13", "0.75"),
          "I changed\n" + edit(old, fresh) + fenced(hotter)})
        EXPECT_EQ(result_of(text), bare_code(hotter)) << text;
}

TEST(Slips, AnEditIsRefusedWhenItsMeaningIsNot) {
    for (const std::string& text : {edit("step < 4", "step < 5"), edit("heat = 0.26;", "heat = 1;"),
                                    edit("/* which? */ step", "x"), edit("// only words", "x")})
        EXPECT_EQ(result_of(text), "extract") << text;
}

TEST(Slips, QuotingAPartOfTheCodeDoesNotLoseTheRest) {
    const std::string helper = "void shake(Tour&, double, FastEnv&) {}\n";
    WriteRequest repair = first_request;
    repair.failed = {"", {helper + route_source}};
    EXPECT_EQ(result_of(fenced(route_source) + edit("0.25", "0.75"), repair),
              bare_code(helper + hotter));
}

}  // namespace
}  // namespace coevo::test
