#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/problems.hpp"
#include "env/tpp/generator.hpp"
#include "env/tpp/problem.hpp"
#include "env/tpp/reader.hpp"
#include "env/tpp/scorer.hpp"
#include "env/tpp/solution_file.hpp"
#include "tests/support/folders.hpp"
#include "tests/tpp/samples.hpp"

namespace coevo::tpp::test {
namespace {

const std::string shop =
    "NAME : \n"                    // 1
    "TYPE : TPP\n"                 // 2
    "DIMENSION : 3\n"              // 3
    "EDGE_WEIGHT_TYPE : EUC_2D\n"  // 4
    "NODE_COORD_SECTION :\n"       // 5
    "1 0 0\n"                      // 6
    "2 3 4\n"                      // 7
    "3 2 2\n"                      // 8
    "DEMAND_SECTION :\n"           // 9
    "2\n"                          // 10
    "1 3\n"                        // 11
    "2 1\n"                        // 12
    "OFFER_SECTION :\n"            // 13
    "1 0\n"                        // 14
    "2 2  2 0 1 1 7 5\n"           // 15
    "3 1  1 4 2\n"                 // 16
    "EOF\n";

const Data shop_data{3,  {0, 3, 2}, {0, 4, 2},
                     {}, {3, 1},    {{1, 0, 7, 5}, {1, 1, 0, 1}, {2, 0, 4, 2}}};

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    EXPECT_NE(text.find(from), std::string::npos) << from;
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

Data read(const std::string& bytes) {
    std::vector<std::string> warnings;
    return read_instance(bytes, "shop.tpp", warnings);
}

std::string refusal(const std::string& bytes) {
    try {
        read(bytes);
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

std::string with_matrix(const std::string& format, const std::string& values) {
    return replaced(replaced(shop, "EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT : " + format), "EOF",
                    "EDGE_WEIGHT_SECTION :\n" + values + "\nEOF");
}

Score judge(const std::string& solution) {
    const InstancePtr instance = make_instance("shop", shop_data);
    return instance->score(instance->read_solution(solution, "shop.sol"));
}

TEST(TppReader, ReadsAFileAndTruncatesDistances) {
    EXPECT_EQ(read(shop), shop_data);
    EXPECT_EQ(shop_data.distance(0, 2), 2);  // 2.83
}

TEST(TppReader, GivesTheSameDataHoweverTheFileWasSaved) {
    std::string lower = shop;
    std::ranges::transform(shop, lower.begin(), [](char c) { return std::tolower(c); });
    std::string utf16 = "\xff\xfe";
    for (const char c : shop) utf16 += {c, '\0'};
    const std::string demands = "DEMAND_SECTION :\n2\n1 3\n2 1\n";
    for (const std::string& variant :
         {lower, utf16, "\xef\xbb\xbf" + shop, "March\xe9s du nord\n2024 export\n\n" + shop,
          replaced(shop, "\n", "\r\n"), replaced(shop, "\n", "\r"), replaced(shop, "\n", " \n\n"),
          replaced(shop, " ", "\t"), replaced(shop, " :", ":"), replaced(shop, " :", ""),
          replaced(shop, "EOF\n", ""), replaced(shop, "\nEOF\n", ""),
          replaced(shop, "2 3 4", "2 3.0 4e0"), replaced(shop, "0 1 1 7 5", "0 1\n1 7 5"),
          replaced(shop, ":\n2\n", ": 2\n"), replaced(shop, "1 0\n2 2 ", "2 2 "),
          replaced(shop, "1 3\n2 1\n", "2 1\n1 3\n"),
          replaced(replaced(shop, demands, ""), "EOF", demands + "EOF"),
          replaced(shop, "TPP\n", "TPP\nEDGE_DATA_FORMAT : EDGE_LIST\n")}) {
        EXPECT_TRUE(looks_like_instance(variant)) << variant;
        EXPECT_EQ(refusal(variant), "accepted") << variant;
        EXPECT_EQ(read(variant), shop_data) << variant;
    }
}

TEST(TppReader, ReadsEveryFormOfMatrix) {
    const std::vector<int> symmetric{0, 5, 6, 5, 0, 7, 6, 7, 0};
    EXPECT_EQ(read(with_matrix("UPPER_ROW", "5 6\n7")).matrix, symmetric);
    EXPECT_EQ(read(with_matrix("LOWER_ROW", "5 6 7")).matrix, symmetric);
    EXPECT_EQ(read(with_matrix("UPPER_DIAG_ROW", "0 5 6 0 7 0")).matrix, symmetric);
    EXPECT_EQ(read(with_matrix("LOWER_DIAG_ROW", "0\n5 0\n6 7 0")).matrix, symmetric);
    EXPECT_EQ(read(with_matrix("FULL_MATRIX", "9999999999 1 2\n3 1e30 4\n5 6 99")).matrix,
              (std::vector<int>{0, 1, 2, 3, 0, 4, 5, 6, 0}));
}

TEST(TppReader, RefusesDamageWithFileLineAndCause) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {replaced(shop, "1 3\n", "1 8\n"),
         ":11: product 1 has a demand of 8, but all markets together supply only 7"},
        {replaced(shop, "2 2  2 0 1", "2 1 "), ":12: product 2 has a demand of 1, but no market"},
        {replaced(shop, "DIMENSION : 3", "DIMENSION : 2000000000"), ":3: DIMENSION is"},
        {replaced(shop, "DIMENSION : 3", "DIMENSION : 4"), ":9: NODE_COORD_SECTION ends without"},
        {replaced(shop, "DIMENSION : 3", "DIMENSION : 2"), ":8: there is no market 3"},
        {replaced(shop, "DIMENSION : 3\n", ""), ":4: NODE_COORD_SECTION comes before DIMENSION"},
        {replaced(shop, "EUC_2D", "GEO"), ":4: EDGE_WEIGHT_TYPE is"},
        {replaced(shop, "2 3 4", "2 nan 4"), ":7: x is"},
        {replaced(shop, "3 2 2", "2 2 2"), ":8: market 2 was already listed on line 7"},
        {replaced(shop, ":\n2\n", ":\n3\n"), ":13: DEMAND_SECTION ends without product 3"},
        {replaced(shop, ":\n2\n", ":\n1\n"), ":12: there is no product 2"},
        {replaced(shop, ":\n2\n", ":\n900000000\n"), ":10: the number of products is"},
        {replaced(shop, "1 3\n", "1 -3\n"), ":11: the demand is"},
        {replaced(shop, "2 2  2", "2 3  2"), ":15: market 2 announces 3 offers"},
        {replaced(shop, "2 2  2", "2 1  2"), ":15: market 2 announces 1 offers"},
        {replaced(shop, "2 2  2", "2 2  1"), ":15: market 2 offers product 1 twice"},
        {replaced(shop, "1 4 2", "3 4 2"), ":16: there is no product 3"},
        {replaced(shop, "1 4 2", "1 -4 2"), ":16: a price is"},
        {replaced(shop, "1 4 2", "1 4.5 2"), ":16: a price is"},
        {replaced(shop, "EOF", "OFFER_SECTION"), ":17: OFFER_SECTION was already given on line 13"},
        {replaced(shop, "EOF", "DEPOT_SECTION"), ":17: expected a TPPLIB section"},
        {replaced(shop, "EOF", "EDGE_WEIGHT_SECTION\n1 2 3"), ":18: distances are listed"},
        {replaced(shop, "EUC_2D", "EXPLICIT"), ":17: the file ends without EDGE_WEIGHT_SECTION"},
        {with_matrix("UPPER_ROW", "5 6"), ":20: EDGE_WEIGHT_SECTION ends after 2 distances"},
        {with_matrix("UPPER_ROW", "5 6 7 8"), ":19: too many distances"},
        {with_matrix("UPPER_ROW", "5 -6 7"), ":19: a distance is"},
        {with_matrix("UPPER_ROW", "5 6 7000000000"), ":19: the distance from market 2 to 3"},
        {with_matrix("FUNCTION", "5 6 7"), ":5: EDGE_WEIGHT_FORMAT is"}};
    for (const auto& [bytes, expected] : cases)
        EXPECT_TRUE(refusal(bytes).starts_with("shop.tpp" + expected)) << refusal(bytes);
}

TEST(TppReader, RefusesEveryTruncation) {
    for (std::size_t length = 0; length < shop.find("\nEOF"); ++length)
        EXPECT_TRUE(refusal(shop.substr(0, length)).starts_with("shop.tpp:")) << length;
}

TEST(TppReader, WarnsWhenTheLastNumberMayBeCutShort) {
    std::vector<std::string> warnings;
    read_instance(replaced(shop, "EOF\n", ""), "shop.tpp", warnings);
    EXPECT_TRUE(warnings.empty());
    read_instance(replaced(shop, "\nEOF\n", ""), "shop.tpp", warnings);
    EXPECT_EQ(warnings.size(), 1U);
}

TEST(TppReader, DoesNotClaimOtherProblems) {
    EXPECT_FALSE(looks_like_instance("DIMENSION: 5\nNUMBER OF ITEMS: 4\nNODE_COORD_SECTION\n"));
    EXPECT_FALSE(looks_like_instance("TYPE : CVRP\nCAPACITY : 9\nDEMAND_SECTION\n1 0\n"));
}

TEST(TppReader, ReadsBackWhatItWrote) {
    for (const int markets : {1, 2, 12})
        for (const Data& data : samples(markets, 5, 3))
            EXPECT_EQ(read(write_instance(data, "two\nDIMENSION : 9")), data);
}

TEST(TppScorer, AddsTravelAndPurchases) {
    // Travel 5 + 2 + 2; two units at 4, one at 7 and one free.
    for (const char* solution :
         {"[1,2,3]\n1 3 2\n1 2 1\n2 2 1\n", "[1,2,3]\n", "1 2 3 1", "[2, 3, 1]\r\n", "[0,1,2]",
          "[0,1,2]\n0 2 2\n0 1 1\n1 1 1\n",
          "\xef\xbb\xbfMy plan\n[1,2,3]\nproduct,market,quantity\n1,3,2\n1,2,1\n\n2,2,1\nEOF\n"}) {
        EXPECT_TRUE(judge(solution).feasible) << solution;
        EXPECT_EQ(judge(solution).objective, 24) << solution;
    }
    EXPECT_EQ(judge("[1,2,3]\n1 2 3\n2 2 1\n").objective, 30);
}

TEST(TppScorer, RefusesAnInfeasiblePlanWithTheReason) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"[1,2]\n1 3 2\n", "product 1 is bought at market 3, which the tour does not visit"},
        {"[1,2,3]\n1 3 2\n1 3 1\n", "product 1 is bought at market 3 over its supply: 3 of 2"},
        {"[1,2,3]\n1 3 2\n2 2 1\n", "product 1 is short of its demand: 2 of 3 bought"},
        {"[1,3]\n", "product 1 is short of its demand: 2 of 3 bought"},
        {"[1,2]\n1 2 4\n", "product 1 is bought at market 2 over its demand: 4 of 3"},
        {"[1,3]\n2 3 1\n", "product 2 is bought at market 3, which does not sell it"},
        {"[1,2]\n1 2 -1\n", "product 1 is bought at market 2 in a negative quantity"},
        {"[1,2]\n5 2 1\n", "product 5 is bought at market 2, but there are 2 products"},
        {"[1,2,3,2]\n", "the tour visits market 2 twice"},
        {"[1,4]\n", "the tour visits market 4, but there are 3"},
        {"[2,3]\n", "the tour does not start at the depot, market 1"}};
    for (const auto& [solution, reason] : cases) {
        EXPECT_FALSE(judge(solution).feasible);
        EXPECT_EQ(judge(solution).message, reason);
    }
    EXPECT_FALSE(make_instance("shop", shop_data)->score("any bytes").feasible);
}

TEST(TppSolutionFile, ReadsTheFormsOfOtherSolvers) {
    const auto cost = [](const std::string& form) {
        try {
            const Score scored = judge(form);
            return scored.feasible ? std::to_string(std::lround(scored.objective)) : scored.message;
        } catch (const InputError& error) {
            return std::string(error.what());
        }
    };
    for (const char* tour : {"TYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n2\n3\n1\n-1\nEOF\n",
                             "3\n0 1 2\n", "1\n2\n3\n", "3 3\n0 1 5\n1 2 2\n2 0 2\n",
                             "Route: 0 -> 1 -> 2 -> 0\nCost: 24", "24\n1 2 3\n", "1 2 3\n24"})
        EXPECT_EQ(cost(tour), "24") << tour;
    // All three units at market 2 are dearer than the cheapest purchases.
    for (const char* purchases :
         {"1 2 3\n2 2 1\n30\n", "market,product,quantity\n2,1,3\n2,2,1", "[[1,2,3],[2,2,1]]",
          "purchases: [(1, 2, 3), (2, 2, 1)]", "product market price qty\n1 2 7 3\n2 2 0 1",
          "Product 1: market 2, quantity 3\nProduct 2: market 2, quantity 1",
          "buy 3 of product 1 at market 2\nbuy 1 of product 2 at market 2", "0 0\n3 1\n0 0"})
        EXPECT_EQ(cost(std::string("[1,2,3]\n") + purchases), "30") << purchases;
}

TEST(TppSolutionFile, OffersAnotherReadingOnlyIfThatIsFeasible) {
    const auto offered = [](const char* form) {
        std::string names;
        const auto filed = read_solutions(shop_data, form, "f");
        for (const text::Reading& reading : filed.at(0).readings)
            if (!reading.on_request) names += reading.name + " ";
        return names;
    };
    EXPECT_EQ(offered("[1,2,3]\n1 2 3\n2 2 1"), "product-first ");
    EXPECT_EQ(offered("[1,2,3]\n2 1 3\n2 2 1"), "product-first market-first ");
    EXPECT_EQ(offered("[1,2,3]\n0 3 0\n0 1 0"), "product-first product-rows ");
    EXPECT_EQ(read_solutions(shop_data, "[1,2]\nMarket 2 sells products 1 and 2 (x3, x1)", "f")
                  .at(0)
                  .warnings.size(),
              1);
}

TEST(TppSolutionFile, RefusesWhatItCannotRead) {
    for (const char* solution : {"", "[1,2", "[1,2]\n1 2\n", "[1,2]\n1 2 x\n", "[0,1]\n2 2 1\n"})
        EXPECT_THROW(judge(solution), InputError) << solution;
}

TEST(TppSolutionFile, IsWrittenFromOneAndDrawn) {
    const Solution solution = encode(SolutionData{{0, 1}, {{0, 1, 3}, {1, 1, 1}}});
    for (const Data& data :
         {shop_data,
          Data{3, {}, {}, {0, 1, 2, 3, 0, 4, 5, 6, 0}, shop_data.demand, shop_data.listings}}) {
        const InstancePtr instance = make_instance("a<b", data);
        EXPECT_EQ(instance->write_solution(solution), "[1,2]\n1 2 3\n2 2 1\n");
        EXPECT_NE(instance->plot(solution).find("a&lt;b"), std::string::npos);
        EXPECT_EQ(instance->plot(encode(SolutionData{{0, 7}, {}})), "");
    }
}

TEST(TppGenerator, FollowsEachKindsDistribution) {
    const auto values = [](const Data& data, int Listing::* field) {
        std::set<int> seen;
        for (const Listing& listing : data.listings) seen.insert(listing.*field);
        return std::pair(*seen.begin(), *seen.rbegin());
    };
    const Data class3 = generate({50, 1, 0, "class3"}, 100);
    EXPECT_EQ(values(class3, &Listing::price), std::pair(1, 10));
    EXPECT_EQ(values(class3, &Listing::market), std::pair(1, 49));
    EXPECT_EQ(class3.demand, std::vector<int>(100, 1));
    EXPECT_NEAR(class3.listings.size() / 100.0, 24.5, 4);

    const Data class4 = generate({50, 1, 0, "class4"}, 100);
    EXPECT_EQ(values(class4, &Listing::price), std::pair(0, 10));
    EXPECT_EQ(values(class4, &Listing::quantity), std::pair(1, 15));

    const Data paper = generate({50, 1, 0, "paper"});
    EXPECT_EQ(values(paper, &Listing::price), std::pair(1, 100));
    EXPECT_NEAR(paper.listings.size() / (49.0 * 50), 0.8, 0.03);

    const Data skewed = generate({50, 1, 0, "asymmetric"}, 5);
    int one_way = 0;
    for (int market = 1; market < 50; ++market)
        one_way += skewed.distance(0, market) != skewed.distance(market, 0) ? 1 : 0;
    EXPECT_GT(one_way, 40);
}

TEST(TppGenerator, MixesKindsAndRepeatsBySeed) {
    const ProblemPtr problem = builtin_problem("tpp");
    std::set<std::string> kinds;
    std::set<std::string> instances;
    for (int index = 0; index < 8; ++index) {
        kinds.insert(kind_of({6, 1, index}));
        for (const std::uint64_t seed : {1, 2, 1})
            instances.insert(problem->generate({6, seed, index})->encode());
    }
    EXPECT_EQ(kinds.size(), 5U);
    EXPECT_EQ(instances.size(), 16U);
    EXPECT_THROW(problem->generate({6, 1, 0, "class9"}), InputError);
    EXPECT_THROW(problem->generate({max_markets + 1, 1, 0}), InputError);
}

TEST(TppPublicFiles, KnownToursCostThePublishedOptimum) {
    SKIP_WITHOUT_BENCHMARK_FILES("tpp/values.tsv", "tpp/class3", "tpp/forms");
    const auto folder = coevo::test::benchmark_files() / "tpp";
    std::istringstream table(read_file(folder / "values.tsv"));
    std::string line;
    std::getline(table, line);
    int checked = 0;
    while (std::getline(table, line)) {
        std::istringstream row(line);
        std::string name, kind, tour;
        double markets = 0, optimum = 0;
        row >> name >> kind >> markets >> optimum >> std::ws;
        const auto file = folder / kind / (name + ".tpp");
        const InstancePtr instance = builtin_problem("tpp")->read(read_file(file), file);
        EXPECT_EQ(instance->size(), markets);
        if (!std::getline(row, tour)) continue;
        EXPECT_EQ(instance->score(instance->read_solution(tour, name)).objective, optimum) << name;
        ++checked;
    }
    EXPECT_GT(checked, 50);
    for (const auto& file : std::filesystem::directory_iterator(folder / "forms"))
        EXPECT_FALSE(read(read_file(file)).matrix.empty()) << file.path();
}

}  // namespace
}  // namespace coevo::tpp::test
