#include "compare/reference.hpp"

#include <gmock/gmock.h>

#include "tests/ttp/square.hpp"

namespace coevo::compare {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Reference read(const std::string& table, const std::string& column = "",
               const std::string& decimal = "") {
    return read_reference(table, "r", column, decimal);
}

TEST(Reference, IsReadAsPeopleSaveIt) {
    for (const char* form :
         {"instance\tmarkets\toptimum\na\t50\t7.5\nb\t50\t\n",
          "a\t7.5\n",
          "optimum\tinstance\n7.5\ta\n",
          "\tsize\toptimum\na\t50\t7.5\n",
          "a   7.5\r\nb  -\r\n",
          "\xEF\xBB\xBFKnown values\n\nName;Class;Cost\n\"a.ttp\";x;7.5\n",
          "file,Best known\na, 7.5",
          "instance;optimum\na;7,5\nb;#N/A\n",
          "a 7,5\nc 3,25\n",
          "instance,optimum\na,\"7,5\"\n",
          "sep=;\ninstance;n;BKS\na;5;7,50*\n",
          "Instance,V,K,M*,OPT,Sec\na,3,2,3,7.5,1\n",
          "#,Problem,n,Opt.\n1,A.ttp,5,7.5\n",
          "# instance n opt\na 5 7.5\n",
          "No.,Case,z*\n1,data/a.txt,7.5\n",
          "Results, 2024\ninstance,optimum\na,7.5\n",
          "size\toptimum\na\t50\t7.5\n",
          "Table 3: the best values\nInstance n Best known\na 5 7.5\nb 5 n/a\n* proven optimal\n",
          "instance,n,\"best\nknown\"\na,5,7.5 (3)\nAverage,5,see text\n",
          "instance,opt,instance,opt\nc,1,a,7.5\nd,2\n",
          "instance,opt\nc,1\ninstance,opt\na,7.5\n",
          "Instance\t\tOurs\t\n\tOPT\tbest\ttime\na\t7.5\t9\t1\n",
          "| Instance | n | **BKS** |\n|---|--:|--:|\n| `a` | 5 | **7.5** |\n| b | 5 | – |\n",
          ("\\begin{tabular}{lrrr}\n\\toprule\nInstance & \\multicolumn{2}{c}{Size} & $z^*$ \\\\\n"
           "\\midrule\n\\texttt{a} & 5 & 6 & \\textbf{7.5}$^{\\dagger}$ \\\\ % new\n"
           "b & 5 & 6 & -- \\\\\n\\end{tabular}\n")}) {
        SCOPED_TRACE(form);
        Reference reference;
        EXPECT_NO_THROW(reference = read(form));
        EXPECT_EQ(reference.of("folder/a.ttp"), 7.5);
        EXPECT_FALSE(reference.of("b.ttp"));
        EXPECT_THAT(reference.warnings, IsEmpty());
    }
    for (const char* column : {"X", "2"})
        EXPECT_EQ(read("i\tx\toptimum\na\t1\t2", column).of("a"), 1);
}

TEST(Reference, ReadsThousandsWhereTheColumnTells) {
    for (const char* cells : {"1,856\nb;2.5", "1.856\nb;2,5", "1 856", "1'856", "1,856.0",
                              "1.856,0", "1,856\nb;1,000,000", "1856 ± 3.5", "1,856E+03"})
        EXPECT_EQ(read(std::string("instance;optimum\na;") + cells).of("a"), 1856) << cells;
}

TEST(Reference, GivesBothValuesOfAnAmbiguousNumberAndLetsTheUserChoose) {
    const std::string comma = "instance;optimum\na;1,856\n";
    EXPECT_THAT(
        ttp::refusal([&] { read(comma); }),
        AllOf(HasSubstr("r:2:"), HasSubstr("1856"), HasSubstr("1.856"), HasSubstr("--decimal")));
    EXPECT_EQ(read(comma, "", "point").of("a"), 1856);
    EXPECT_EQ(read(comma, "", "comma").of("a"), 1.856);

    const std::string point = "instance;optimum\na;1.856\n";
    EXPECT_EQ(read(point).of("a"), 1.856);
    EXPECT_THAT(read(point).warnings, ElementsAre(HasSubstr("1856")));
    EXPECT_EQ(read(point, "", "comma").of("a"), 1856);
    EXPECT_EQ(read("instance\toptimum\na\t18.441\nb\t876\n").warnings.size(), 1);
    EXPECT_THAT(read("instance,optimum\na,1.856\n").warnings, IsEmpty());
}

TEST(Reference, NamesTheOtherColumnsWhenItHadToGuess) {
    const Reference guessed = read("Instance,V,K,LRS\na,3,2,24\n");
    EXPECT_EQ(guessed.of("a"), 3);
    EXPECT_THAT(guessed.warnings,
                ElementsAre(AllOf(HasSubstr("'V' is taken"), HasSubstr("'K', 'LRS'"),
                                  HasSubstr("--column"))));
    const Reference two = read("Instance,BKS,Best,Avg\na,3,4,5\n");
    EXPECT_EQ(two.of("a"), 4);
    EXPECT_THAT(two.warnings, ElementsAre(HasSubstr("not 'BKS';")));
}

TEST(Reference, NeverTakesTheValueOfASimilarName) {
    const Reference reference = read("instance,opt\nE.50.50.1,1\nx/a,2\ny/a,3\n");
    EXPECT_EQ(reference.of("e.50.50.1.tpp"), 1);
    EXPECT_FALSE(reference.of("E.50.50.2.tpp"));
    EXPECT_FALSE(reference.of("a.tpp"));
}

TEST(Reference, RefusesWhatItCannotTrust) {
    for (const char* form : {"", "i\tv\na\tnan", "i;best\na;7,5,1", "i,best\na,7,5", "a\t1\na\t2",
                             "i,best\na,7\nb,12x", "i;best\na;1,856\nb;2.5\nc;2,5"})
        EXPECT_THROW(read(form), InputError) << form;
    EXPECT_THROW(read("i\tv\na\t1", "w"), InputError);
    EXPECT_THAT(ttp::refusal([] { read("PK\x03\x04"); }), HasSubstr("CSV"));
}

}  // namespace
}  // namespace coevo::compare
