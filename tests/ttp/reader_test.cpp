#include <gtest/gtest.h>

#include <algorithm>

#include "env/ttp/generator.hpp"
#include "env/ttp/solution_file.hpp"
#include "tests/ttp/square.hpp"

namespace coevo::ttp {
namespace {

std::string edited(std::string_view from, std::string_view to) {
    EXPECT_NE(square_file.find(from), std::string::npos) << from;
    return replaced(square_file, from, to);
}

std::string utf16(std::string_view text, bool big_endian) {
    std::string wide;
    for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
}

std::vector<std::string> saved_forms(const std::string& text) {
    std::string lower = text;
    std::ranges::transform(lower, lower.begin(), [](char c) { return std::tolower(c); });
    return {text,
            lower,
            "\xEF\xBB\xBF" + text,
            "\xFF\xFE" + utf16(replaced(text, "\n", "\r\n"), false),
            "\xFE\xFF" + utf16(text, true),
            utf16(text, false),
            "Caf\xE9 tour, saved in Latin-1\n" + text,
            "Results of 12 March\n\n" + text,
            "# 1, 2, 3\n" + text,
            replaced(text, "\n", "\r\n"),
            replaced(text, "\n", "\r"),
            replaced(text, "\n", " \t\n\n  "),
            replaced(text, " ", "\t"),
            replaced(text, " ", "   "),
            replaced(text, " ", "\xC2\xA0"),
            text.substr(0, text.size() - 1),
            text + "EOF",
            text + "\neof\n1 2 3\n"};
}

void expect_refusal(const std::string& message, int line, const std::string& cause) {
    EXPECT_TRUE(message.starts_with("f.ttp:" + std::to_string(line) + ": ")) << message;
    EXPECT_NE(message.find(cause), std::string::npos) << message;
}

TEST(TtpReader, ReadsEverySavedFormAlike) {
    for (const std::string& form : saved_forms(square_file)) {
        EXPECT_TRUE(looks_like_instance(form)) << form;
        EXPECT_EQ(read(form), square()) << form;
    }
}

TEST(TtpReader, ReadsEverySpellingAlike) {
    for (const std::string& form :
         {edited(": ", " : "), edited(": ", ":"), edited(": ", " = "), edited(": ", " "),
          edited(" (INDEX, X, Y):", ""), edited("ITEMS SECTION", "ITEMS_SECTION"),
          edited("NUMBER OF ITEMS", "NUMBER_OF_ITEMS"), edited(" uncorrelated", ""),
          edited("3 3 4\n", "3 3.0 4.00000e+00\n"), edited("3 3 4\n", "3,+3,4\n"),
          edited("1 20 4 2\n2 30 5 3\n", "2 30 5 3\n1 20 4 2\n"),
          edited("1 0 0\n2 3 0\n", "2 3 0\n1 0 0\n"),
          edited("DIMENSION: 4\n", "") + "DIMENSION: 4\n", edited("1 0 0\n", "index x y\n1 0 0\n"),
          "2014 benchmark\n" + square_file})
        EXPECT_EQ(read(form), square()) << form;
}

TEST(TtpReader, KeepsOddButValidValues) {
    EXPECT_EQ(read(edited("2 3 0", "2 -3.25 0")).cities[1].x, -3.25);
    EXPECT_EQ(read(edited("2 3 0", "2 0 0")).distance(0, 1), 0);
    EXPECT_EQ(read(edited("0.5", "0.00")).rent, 0);
    EXPECT_EQ(read(edited("KNAPSACK: 9", "KNAPSACK: 0")).capacity, 0);
    EXPECT_EQ(read(edited("1 20 4 2", "4 20 0 1")).items.back(), (Data::Item{20, 0, 0, 4}));
    const std::string bare = replaced(edited("ITEMS: 3", "ITEMS: 0"), "ITEMS SECTION", "EOF\n");
    EXPECT_TRUE(read(bare).items.empty());
}

TEST(TtpReader, RoundsUpUnlessToldAndThenWarns) {
    const std::string skewed = edited("2 3 0", "2 3 1");
    std::vector<std::string> warnings;
    EXPECT_EQ(read_instance(skewed, "f.ttp", warnings).distance(0, 1), 4);
    EXPECT_TRUE(warnings.empty());
    EXPECT_EQ(read_instance(replaced(skewed, "CEIL", "EUC"), "f.ttp", warnings).distance(0, 1), 3);
    ASSERT_EQ(warnings.size(), 1);
    expect_refusal(warnings[0], 9, "Java");
}

TEST(TtpReader, NamesTheLineAndTheCauseOfDamage) {
    const std::vector<std::tuple<const char*, const char*, int, const char*>> damages{
        {"DIMENSION: 4", "DIMENSION: 5", 14, "holds 4, not the 5"},
        {"DIMENSION: 4", "DIMENSION: 3", 14, "more cities than the 3"},
        {"DIMENSION: 4", "DIMENSION: 0", 3, "at least 1"},
        {"DIMENSION: 4", "DIMENSION: 4.5", 3, "whole number"},
        {"DIMENSION: 4", "DIMENSION: 1000000", 14, "holds 4"},
        {"DIMENSION: 4", "DIMENSION: 1000001", 3, "at most 1000000"},
        {"DIMENSION: 4", "DIMENSION: 99999999999999999999", 3, "at most"},
        {"DIMENSION: 4", "DIMENSION: 4\nDIMENSION: 5", 4, "another value on line 3"},
        {"ITEMS: 3", "ITEMS: 10000000", 18, "holds 3"},
        {"ITEMS: 3", "ITEMS: 10000001", 4, "at most 10000000"},
        {"ITEMS: 3", "ITEMS: 2", 18, "more items"},
        {"KNAPSACK: 9", "KNAPSACK: -9", 5, "at least 0"},
        {"KNAPSACK: 9", "KNAPSACK:", 5, "no value"},
        {"MIN SPEED: 0.1", "MIN SPEED: 0", 6, "at least"},
        {"MIN SPEED: 0.1", "MIN SPEED: 2", 6, "above MAX SPEED"},
        {"0.5", "0,5", 8, "decimal point"},
        {"0.5", "nan", 8, "not a finite number"},
        {"RENTING RATIO: 0.5\n", "", 9, "RENTING RATIO"},
        {"CEIL_2D", "GEO", 9, "CEIL_2D or EUC_2D"},
        {"NODE_COORD_SECTION", "NODES", 11, "before NODE_COORD_SECTION"},
        {"2 3 0", "2 inf 0", 12, "not a finite number"},
        {"2 3 0", "2 1e300 0", 12, "at most"},
        {"2 3 0", "2 3,5 0", 12, "decimal point"},
        {"2 3 0", "x 3 0", 12, "not a row of numbers"},
        {"2 3 0", "1 3 0", 12, "city 1 was already given on line 11"},
        {"2 3 0", "7 3 0", 12, "city 7"},
        {"2 30 5 3", "2 30 -5 3", 17, "weight"},
        {"2 30 5 3", "2 NaN 5 3", 17, "profit"},
        {"2 30 5 3", "2 30 5 5", 17, "item 2 lies in city 5, but DIMENSION is 4"},
        {"2 30 5 3", "2 30 5", 17, "index profit weight city"},
        {"2 30 5 3", "1 30 5 3", 17, "item 1 was already given"},
    };
    for (const auto& [from, to, line, cause] : damages) {
        const std::string damaged = edited(from, to);
        expect_refusal(refusal([&] { read(damaged); }), line, cause);
    }
    expect_refusal(refusal([] { read(square_file + square_file); }), 28, "one instance");
    expect_refusal(refusal([] { read(std::string("PK\3\4\0\0", 6)); }), 1, "not text");
}

TEST(TtpReader, RefusesAFileCutAtAnyByte) {
    const std::string whole = write_instance(generate({.size = 23, .kind = "items=1"}).data, "cut");
    for (std::size_t length = 0; length + 1 < whole.size(); ++length)
        ASSERT_TRUE(refusal([&] { read(whole.substr(0, length)); }).starts_with("f.ttp:"))
            << length;
}

TEST(TtpReader, DoesNotClaimOtherFormats) {
    EXPECT_FALSE(looks_like_instance("NAME: a\nTYPE: TPP\nDIMENSION: 4\nNODE_COORD_SECTION\n"));
    EXPECT_FALSE(looks_like_instance(""));
}

TEST(TtpSolutionFile, ReadsEveryFormAlike) {
    std::vector<std::string> forms = saved_forms("[1, 4, 3, 2]\n[1, 2]\n");
    forms.insert(forms.end(), {"1 4 3 2\n2 1", "1,4,3,2,1\n1,2", "[1,4,\n3,2]\n[1,\n2]",
                               "tour: 1 4 3 2\nitems: 1 2\nobjective: 3.5", "[1,4,3,2]\n[1,1,0]",
                               "[0,3,2,1]\n[1,1,0]", "[0,3,2,1,0]\n[0,1]"});
    for (const std::string& form : forms)
        EXPECT_EQ(write_solution(square(), read_solution(square(), form, "f")),
                  "[1,4,3,2]\n[1,2]\n")
            << form;
}

TEST(TtpSolutionFile, MayPickNothing) {
    for (const char* form : {"[1,2,3,4]", "[1,2,3,4]\n[]\n", "0 1 2 3\n[ ]", "1 2 3 4\n0 0 0"})
        EXPECT_EQ(write_solution(square(), read_solution(square(), form, "f")), "[1,2,3,4]\n[]\n");
}

TEST(TtpSolutionFile, UsesTheInstancesOwnItemNumbers) {
    const Data data = read(edited("1 20 4 2", "4 20 4 2"));
    const Candidate solution = read_solution(data, "[1,2,3,4]\n[4]", "f");
    EXPECT_EQ(solution.packing, (std::vector<std::uint8_t>{0, 0, 1}));
    EXPECT_EQ(write_solution(data, solution), "[1,2,3,4]\n[4]\n");
}

TEST(TtpSolutionFile, SaysWhatIsAmbiguousOrUnreadable) {
    const std::vector<std::tuple<const char*, int, const char*>> cases{
        {"", 1, "no tour"},
        {"[1,2,3", 1, "cut short"},
        {"[1,2,3,4]\n[1,", 2, "cut short"},
        {"[0,2,3,4]", 1, "neither 0-based nor 1-based"},
        {"[0,1,2,3]\n[1,2]", 2, "ambiguous"},
        {"[1,2,3,4]\n[0,2]", 2, "no item 0"},
        {"[1,2,3,4]\n[4]", 2, "no item 4"},
        {"[1,2,3,4]\n[1,0,0,1]", 2, "4 flags"},
        {"[1,2,x,4]", 1, "'x'"},
        {"[1,2,3,4]\n[1]\n[2]", 3, "third list"}};
    for (const auto& [form, line, cause] : cases) {
        const std::string text = form;
        expect_refusal(refusal([&] { read_solution(square(), text, "f.ttp"); }), line, cause);
    }
}

}  // namespace
}  // namespace coevo::ttp
