#include <gmock/gmock.h>

#include "env/text/tour_line.hpp"
#include "env/ttp/solution_file.hpp"
#include "tests/ttp/square.hpp"

namespace coevo::ttp {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

std::string plain(const std::string& form, const Data& data = square()) {
    try {
        return write_solution(data, read_solution(data, form, "f"));
    } catch (const InputError& error) {
        return error.what();
    }
}

TEST(TtpSolutionFile, ReadsTheToursOfTspSolvers) {
    for (const std::string& form : std::vector<std::string>{
             ("NAME : s.14.tour\nCOMMENT : Length = 14\nCOMMENT : Found by LKH [Keld Helsgaun] Mon "
              "May 4 10:11:12 2020\nTYPE : TOUR\nDIMENSION : "
              "4\nTOUR_SECTION\n1\n4\n3\n2\n-1\nEOF\n"),
             "TOUR_SECTION\n3 2\n1 4 -1\n-1\n", "DIMENSION: 4\nTOUR_SECTION:\n1\n4\n3\n2",
             "4\n0 3 2 1 \n", "4\n2 1\n0 3\n", "4 4\n3 2 3\n2 1 4\n1 0 3\n0 3 4\n", "1\n4\n3\n2\n",
             "1\n4\n3\n2\n-1\nEOF", "1 4\n3 2", "1 -> 4 -> 3 -> 2 -> 1", "Route: 1-4-3-2-1",
             "[1,4,3,2]\n-7.0", text::write_tsplib_tour("two\nlines", std::vector{0, 3, 2, 1})})
        EXPECT_EQ(plain(form), "[1,4,3,2]\n[]\n") << form;
}

TEST(TtpSolutionFile, ReadsTheFormsOfOtherTtpSolvers) {
    for (const char* form :
         {"tsp tour    : (1 4 3 2)\npicking plan: (2 3 0)",
          "[1, 4, 3, 2]\n[1, 2]\n50.0",
          ("DIMENSION : 4\nNUMBER OF ITEMS : "
           "3\n\nTOUR_SECTION\n1\n4\n3\n2\n\nPP_SECTION\n2\n3\n0\nEOF"),
          "27.5\n1 4 3 2\n1 2\n",
          "50\n[1,4,3,2]\n[1,2]",
          "1 4 3 2\n1 2\n45.0 50.0\n",
          "1 4 3 2\n1 2\n50\n",
          "[1,4,3,2] [1,2] 27.5",
          "([1, 4, 3, 2], [True, True, False])",
          R"({"items": [1, 2], "weights": [4, 5], "tour": [1, 4, 3, 2], "objective": 27.5})",
          "{\n \"tour\": [\n  1,\n  4,\n  3,\n  2\n ],\n \"items\": [\n  1,\n  2\n ]\n}",
          "array([0, 3, 2, 1])\narray([1., 1., 0.])",
          "4\n0 3 2 1\n2\n0 1\n",
          "Best tour (4 cities): 1 4 3 2\nSelected items: 1 2, total weight: 9\nTime [s]: 0.25",
          "Tour:\n1 4 3 2\nItems:\n1\n2\nObjective:\n27",
          "1 4 3 2\n110",
          "1 4 3 2\n1 1\n0\n",
          "tour = [1 4 3 2];\nz = [1 1 0];",
          "tour: 1 4 3 2\nchosen: 1 2",
          "tour: 1 4 3 2\nitems (total weight 9): 1 2",
          "TOUR_SECTION\n1\n4\n3\n2\n-1\nEOF\n[1,2]"})
        EXPECT_EQ(plain(form), "[1,4,3,2]\n[1,2]\n") << form;
}

TEST(TtpSolutionFile, FlagsMayFollowTheTourWithSeveralItemsInACity) {
    Data data = square();
    for (const int city : {1, 2, 3}) data.items.push_back({1, 1, city, city + 3});
    const auto filed =
        read_solutions(data, "tspTour [0, 3, 1, 2, 0]\npackingPlan [0,1,1,0,0,0]", "f");
    std::vector<std::string> readings;
    for (const text::Reading& reading : filed.at(0).readings)
        readings.push_back(reading.name + " " +
                           write_solution(data, *decode_solution(reading.solution)));
    EXPECT_THAT(readings,
                ElementsAre("item-order [1,4,2,3]\n[2,3]\n", "tour-order [1,4,2,3]\n[1,6]\n"));
}

TEST(TtpSolutionFile, MayHoldSeveralSolutions) {
    for (const char* form :
         {"1 2 3 4\n0 0 0\n\n1 4 3 2\n1 1 0\n\n", "TOUR_SECTION\n1 2 3 4 -1\n1 4 3 2 -1\n-1",
          "[1,2,3,4]\n[]\n-7.0\n[1,4,3,2]\n[1,2]\n27.5"}) {
        const auto filed = read_solutions(square(), form, "f");
        ASSERT_EQ(filed.size(), 2) << form;
        EXPECT_THAT(decode_solution(filed[1].readings[0].solution)->tour, ElementsAre(0, 3, 2, 1));
        EXPECT_THAT(plain(form), HasSubstr("second solution"));
    }
}

TEST(TtpSolutionFile, NeverDropsItemsInSilence) {
    for (const char* form :
         {"1 4 3 2\n1\n2", "tour: 1 4 3 2\nitems by weight: 1 2", "tour: [1,4,3,2]\nload: [1,2]",
          "1 4 3 2\nItem 1 in city 2\nItem 2 in city 3"})
        EXPECT_EQ(read_solutions(square(), form, "f").at(0).warnings.size(), 1) << form;
}

TEST(TtpSolutionFile, RefusesAToursFileThatIsDamagedOrForAnotherInstance) {
    for (const auto& [form, cause] :
         {std::pair{"DIMENSION : 4\nTOUR_SECTION\n1\n4\n", "cut short"},
          {"DIMENSION : 3\nTOUR_SECTION\n1\n3\n2\n-1", "DIMENSION is 3"},
          {"4\n0 3 2", "cut short"},
          {"4 4\n0 3 4\n3 2 3\n", "cut short"},
          {"4 4\n0 3 4\n2 1 4\n3 2 3\n1 0 3", "leaves 3"},
          {"1 4 3 2\n2 4 0", "no item"},
          {square_file.c_str(), "instance"}})
        EXPECT_THAT(plain(form), AllOf(testing::StartsWith("f:"), HasSubstr(cause))) << form;
}

TEST(TtpReader, ReadsOtherSpellingsOfEuclideanWithAWarning) {
    for (const char* type : {"EUCL_2D", "Euclidean", "EUC2D"}) {
        std::vector<std::string> warnings;
        EXPECT_EQ(read_instance(replaced(square_file, "CEIL_2D", type), "f", warnings).rounding,
                  tsp::Rounding::nearest);
        EXPECT_THAT(warnings, ElementsAre(HasSubstr(type)));
    }
    EXPECT_THROW(read(replaced(square_file, "CEIL_2D", "EUC_3D")), InputError);
}

TEST(TtpReader, SaysThatOrienteeringIsAnotherProblem) {
    EXPECT_THAT(refusal([] { read(replaced(square_file, "RENTING RATIO: 0.5", "MAX TIME: 12")); }),
                AllOf(HasSubstr("f.ttp:8:"), HasSubstr("another problem")));
}

}  // namespace
}  // namespace coevo::ttp
