#include <gtest/gtest.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/statistics.hpp"
#include "compare/analysis.hpp"
#include "env/problems.hpp"

namespace coevo::compare {
namespace {

TEST(Statistics, DeviationIsThatOfASample) {
    EXPECT_EQ(mean({2, 4, 9}), 5);
    EXPECT_EQ(deviation({2, 4, 9}), std::sqrt(13.0));
    EXPECT_EQ(deviation({0.1, 0.1, 0.1}), 0);
    EXPECT_FALSE(deviation({2}));
    EXPECT_FALSE(mean({}));
}

TEST(Wilcoxon, GivesThePublishedValueForDarwinsPlants) {
    const SignedRanks test = wilcoxon({6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75});
    EXPECT_NEAR(test.p, 0.04126, 1e-5);
    EXPECT_TRUE(test.positive);
}

TEST(Wilcoxon, DropsZerosAndSharesRanks) {
    EXPECT_EQ(wilcoxon({0, 0}).p, 1);
    EXPECT_EQ(wilcoxon({-1, -2, 0, -3, -4, -5, -6}).p, 2.0 / 64);
    // Ranks 1.5, 1.5, 3, 4: three of the 16 subsets add up to at most 1.5.
    EXPECT_EQ(wilcoxon({1, -1, 2, 3}).p, 2 * 3.0 / 16);
}

TEST(Wilcoxon, ApproximatesLargeSamples) {
    std::vector<double> differences;
    for (int k = 1; k <= 300; ++k) differences.push_back(k <= 200 ? -k : k);
    const double z = (300 * 301 / 4.0 - 200 * 201 / 2.0 - 0.5) / std::sqrt(300 * 301 * 601 / 24.0);
    EXPECT_NEAR(wilcoxon(differences).p, std::erfc(z / std::sqrt(2.0)), 1e-12);
}

TEST(Holm, StepsDownAndNeverFalls) {
    EXPECT_EQ(holm({0.04, 0.01, 0.03, 0.005}), (std::vector{0.06, 0.03, 0.06, 0.02}));
    EXPECT_EQ(holm({0.7, 0.6}), (std::vector{1.0, 1.0}));
}

Table named(const std::string& name) {
    return {"t", "Title", {"method", "gap_percent"}, {{name, Figure{-1.256, 2}}}};
}

TEST(Tables, CsvKeepsNamesFromBeingFormulas) {
    EXPECT_EQ(to_csv(named("=A1+\"x\",y")), "method,gap_percent\n\"'=A1+\"\"x\"\",y\",-1.256\n");
    for (const std::string name : {"+1", "-1", "@a", " =a"})
        EXPECT_EQ(to_csv(named(name)), "method,gap_percent\n'" + name + ",-1.256\n");
}

TEST(Tables, MarkdownKeepsNamesFromBeingMarkup) {
    EXPECT_EQ(to_markdown(named("a|b_*[c](d)<i>\n`&")),
              "Title\n\n| method | gap % |\n| --- | ---: |\n"
              "| a\\|b\\_\\*\\[c\\](d)&lt;i&gt; \\`&amp; | -1.26 |\n");
}

TEST(Tables, LatexKeepsNamesFromBeingCommands) {
    EXPECT_EQ(to_latex(named("[\\x{a_b}&5%$#~")),
              "% Title\n\\begin{tabular}{lr}\n\\hline\nmethod & gap \\% \\\\\n\\hline\n"
              "{[}\\textbackslash{}x\\{a\\_b\\}\\&5\\%\\$\\#\\textasciitilde{} & -1.26 \\\\\n"
              "\\hline\n\\end{tabular}\n");
}

TEST(Methods, MayBeNamedAndHoldCommas) {
    const auto methods = parse_methods("s5, mine=command:x --k=1\\,2,command:y --k=1");
    ASSERT_EQ(methods.size(), 3);
    EXPECT_EQ(methods[1].name, "mine");
    EXPECT_EQ(methods[1].spec, "command:x --k=1,2");
    EXPECT_EQ(methods[2].spec, "command:y --k=1");
    for (const char* list : {"", "s5,", "s5,s5", "command:"})
        EXPECT_THROW(parse_methods(list), InputError) << list;
}

/// Two methods, a and b, with two runs on each instance.
Analysis analysis_of(const char* problem, const RunResults& results,
                     const Reference& reference = {}) {
    Design design{.problem = builtin_problem(problem), .runs = 2};
    for (std::size_t k = 0; k < results.size(); ++k)
        design.instances.push_back({"i" + std::to_string(k), "i" + std::to_string(k)});
    design.methods.push_back({"a"});
    design.methods.push_back({"b"});
    return analyse(design, results, reference);
}

std::string body(const Table& table) {
    const std::string csv = to_csv(table);
    return csv.substr(csv.find('\n') + 1);
}

TEST(Analysis, FollowsTheDirectionOfTheObjective) {
    const RunResults results(7, {{{110}, {110}}, {{80}, {80}}});
    const Reference reference{"v", {{"i0", 100}}};
    const Analysis higher = analysis_of("ttp", results, reference);
    EXPECT_EQ(body(higher.tests), "a,b,7,0,0,0.015625,0.015625,better\n");
    EXPECT_TRUE(
        body(higher.instances).starts_with("i0,a,110,0,110,0,100,-10\ni0,b,80,0,80,0,100,20\n"));
    const Analysis lower = analysis_of("tpp", results, reference);
    EXPECT_EQ(body(lower.tests), "a,b,0,0,7,0.015625,0.015625,worse\n");
    EXPECT_EQ(body(lower.methods), "a,110,0,110,0,0,37.5,10\nb,80,0,80,0,0,0,-20\n");
}

TEST(Analysis, CountsAFailureAsALossAndRoundingAsATie) {
    const RunResults results{{{{900}, {}}, {{1}, {1}}}, {{{5}, {5}}, {{5}, {5 + 1e-12}}}};
    EXPECT_EQ(body(analysis_of("ttp", results).tests), "a,b,0,1,1,1,1,not significant\n");
}

TEST(Analysis, PairsTheRunsOfALoneInstance) {
    EXPECT_TRUE(
        body(analysis_of("ttp", {{{{3}, {1}}, {{2}, {2}}}}).tests).starts_with("a,b,1,0,1,"));
}

}  // namespace
}  // namespace coevo::compare
