#include "core/tuning/literals.hpp"

#include <gmock/gmock.h>

namespace coevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> tunable(std::string_view source) {
    std::vector<std::string> digits;
    for (const Literal& literal : find_literals(source)) digits.emplace_back(literal.digits);
    return digits;
}

struct Highest : Chooser {
    int choose(const Choice&) override { return 0; }
    double choose(const Constant& constant) override { return constant.value_at(1); }
};

TEST(FindLiterals, LeavesTheSizesOfArraysAndTheirLoopsAlone) {
    EXPECT_THAT(
        tunable(
            "constexpr int ARMS = 8, STEPS = 110; double gain[ARMS], seen[16];\n"
            "void f() { std::vector<int> v(12); for (int k = 0; k < 16; ++k) g(k % 7, 12, 40); }"),
        ElementsAre("110", "40"));
}

TEST(FindLiterals, ObeysMarks) {
    const std::string source =
        "int kicks = 2 /* tune 1..9 */; double heat = 0.3 /* fixed */;\n"
        "double floor = 0.5;  // tune 0.01..2 log\nint a = f(50);";
    const std::vector<Literal> literals = find_literals(source);
    ASSERT_THAT(tunable(source), ElementsAre("2", "0.5", "50"));
    EXPECT_EQ(literals[0].constant.value_at(0), 1);
    EXPECT_EQ(literals[0].constant.value_at(1), 9);
    EXPECT_EQ(literals[1].constant.value_at(0.5), 0.141);  // The root of 0.01 * 2.
}

TEST(LiteralFamily, WritesValuesInAndChangesNothingElse) {
    const std::string source = "constexpr float heat = 2.5f; // 2.5\nint n = 3 /* tune 1..7 */;\n";
    Highest chooser;
    const Variant variant = literal_family(source, 1).front()->make(chooser);
    EXPECT_EQ(variant.source, "constexpr float heat = 20.0f; // 2.5\nint n = 7 /* tune 1..7 */;\n");
    EXPECT_THAT(variant.code.values, ElementsAre(20, 7));
    EXPECT_THAT(variant.code.source,
                HasSubstr("const float heat = static_cast<decltype(2.5f)>(coevo_values[1][0]);"));
    EXPECT_THAT(changed_literals(source, variant.source),
                ElementsAre("heat 2.5 to 20.0", "n 3 to 7"));
    EXPECT_TRUE(literal_family("int f() { return 0; }", 0).empty());
}

}  // namespace
}  // namespace coevo::test
