#include <gmock/gmock.h>

#include <cmath>

#include "jit/linked_object.hpp"
#include "tests/jit/workbench.hpp"

namespace coevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using toy::Values;

TEST(Accepts, TheHabitsOfContestCode) {
    const std::string source =
        "\xEF\xBB\xBF"
        R"(#pragma GCC optimize("O3")
#pragma GCC target("avx2")
#include <bits/stdc++.h>
#include <cassert>
#include <math.h>
#include "toy.hpp"
#include <coevo/toy.hpp>
using namespace std;
using Tour = std::vector<int>;
struct Point { int x; bool operator==(const Point&) const = default; };
namespace std { template <> struct hash<Point> { size_t operator()(Point p) const { return p.x; } }; }
// system("ls"); asm("nop"); fopen; coevo_meter
const string note = "fork() and #include </etc/passwd> are only words here";
vector<int> table = [] { return vector<int>{4, 5, 6}; }();
struct Base { virtual ~Base() = default; virtual int id() const = 0; };
struct Derived : Base { int id() const override { return 9; } };
#define int long long
Values step_operator(const Values& input, FastEnv& env) {
    static thread_local vector<double> memory{1, 2};
    unordered_set<Point> seen{{1}, {2}, {1}};
    map<string, int> names{{to_string(12), 3}};
    shared_ptr<Base> base = make_shared<Derived>();
    function<int()> charge = [&] { return dynamic_cast<Derived&>(*base).id(); };
    __int128 wide = (__int128(1) << 100) / (__int128(table[0]) << 95);
    double caught = 0;
    try { table.at(7); } catch (const out_of_range&) { ++caught; }
    try { throw 3; } catch (signed thrown) { caught += thrown; }
    ostringstream text;
    text << setw(3) << 1.5 << endl;
    if (!input.empty()) { cout << note; cerr << 1; printf("%d", 1); }
    assert(!note.empty());
    return {memory[1], seen.size(), names["12"], charge(), wide, caught, stod(text.str()), env.tool()};
}
signed main() { ifstream in("input.txt"); int n; cin >> n; }
)";
    for (const bool checked : {false, true})
        EXPECT_THAT(call(accepted(source, {.checked = checked})).output,
                    ElementsAre(2, 2, 3, 9, 8, 4, 1.5, 42));
}

TEST(Accepts, NamesThatTheProblemOrTheCLibraryAlsoUses) {
    const auto object = accepted("struct Item { double value; };\nint y1 = 2, index = 3;\n" +
                                 step("Item item{1.5}; return {item.value * y1 * index};"));
    EXPECT_THAT(call(object).output, ElementsAre(9));
}

TEST(Accepts, PartnersWithTheSameGlobalNames) {
    const auto source = [](const std::string& start) {
        return "int count = " + start + "; int next() { return count++; }\n" +
               step("return {1.0 * next()};");
    };
    const jit::LinkedObject first(accepted(source("10")).bytes);
    const jit::LinkedObject second(accepted(source("20")).bytes);
    toy::FastEnv env;
    [[maybe_unused]] const LeaksAllowed leaks;
    const auto run = [&](const jit::LinkedObject& linked) {
        using Step = Values (*)(const Values&, toy::FastEnv&);
        return reinterpret_cast<Step>(linked.find(jit::operator_symbol(0)))({}, env).at(0);
    };
    EXPECT_EQ(run(first), 10);
    EXPECT_EQ(run(second), 20);
    EXPECT_EQ(run(first), 11);
}

TEST(Accepts, AnyFunctionThatCanServeAsTheOperator) {
    for (const char* source :
         {"namespace a { namespace { static auto step_operator(const Values& v, FastEnv&) noexcept"
          " { return Values{v[0] + 1}; } } }",
          "namespace mine { Values improve(Values v, const FastEnv&, int by = 1)"
          " { v[0] += by; return v; } }",
          "Values step_operator(Values& v, FastEnv&) { ++v[0]; return v; }",
          "auto step_operator = [](const auto& v, auto&) { return Values{v[0] + 1}; };"})
        EXPECT_THAT(call(accepted(source), {4}).output, ElementsAre(5)) << source;
}

TEST(StandIns, RandomnessAndClocksFollowTheSeedAlone) {
    const auto object = accepted("std::mt19937 global(std::random_device{}());\n" + step(R"(
        using namespace std::chrono;
        srand(time(nullptr));
        std::mt19937 clocked(high_resolution_clock::now().time_since_epoch().count());
        return {1.0 * global(), 1.0 * rand(), 1.0 * clocked(), drand48()};)"));
    const Values first = call(object, {}, 1).output;
    const Values other = call(object, {}, 2).output;
    EXPECT_EQ(call(object, {}, 1).output, first);
    for (std::size_t index = 0; index < 4; ++index) EXPECT_NE(first.at(index), other.at(index));
}

TEST(StandIns, AClockTicksANanosecondForEachUnitOfWork) {
    const Call result = call(accepted(step(R"(
        using namespace std::chrono;
        const auto start = steady_clock::now();
        while (steady_clock::now() - start < 2ms) {}
        const auto ticks = clock();
        while (clock() - ticks < CLOCKS_PER_SEC / 1000) {}
        return {};)")));
    EXPECT_NEAR(result.work, 3'000'000, 10'000);
}

#define ELEMENTARY_FUNCTIONS(x)                                                                 \
    std::exp(x), std::log(x), std::pow(x, 1.7), std::exp2(x), std::expm1(x), std::log2(x),      \
        std::log10(x), std::log1p(x), std::cbrt(x), std::hypot(x, 3), std::sin(x), std::cos(x), \
        std::tan(x), std::atan(x), std::atan2(x, -2), std::asin(x), std::acos(x), std::sinh(x), \
        std::cosh(x), std::tanh(x), std::asinh(x), std::acosh(x), std::atanh(x), std::erf(x),   \
        std::erfc(x), std::lgamma(x), std::tgamma(x), static_cast<double>(std::exp(x * 1.0L))
#define SPELLED(...) #__VA_ARGS__
#define EXPANDED(...) SPELLED(__VA_ARGS__)

TEST(StandIns, MathematicsAgreesWithTheCLibraryAndDoesNotCallIt) {
    const auto object = accepted(step("double x = input[0]; return {" EXPANDED(
        ELEMENTARY_FUNCTIONS(x)) ", std::log(float(x))};"));
    for (const char* name : {"exp", "log", "logf", "pow", "sin", "cos", "atan2", "tanh"})
        EXPECT_EQ(object.bytes.find('\0' + std::string(name) + '\0'), std::string::npos) << name;
    for (const double x :
         {0.0, 1e-9, 0.3, 0.999, 1.0, 1.49, 1.51, 3.1, 8.0, 20.5, 100.0, -0.2, -2.5, -30.1}) {
        const Values expected{ELEMENTARY_FUNCTIONS(x)};
        const Values actual = call(object, {x}).output;
        for (std::size_t index = 0; index < expected.size(); ++index) {
            SCOPED_TRACE("function " + std::to_string(index) + " at " + std::to_string(x));
            if (std::isnan(expected[index]))
                EXPECT_TRUE(std::isnan(actual.at(index)));
            else if (std::isinf(expected[index]))
                EXPECT_EQ(actual.at(index), expected[index]);
            else
                EXPECT_NEAR(actual.at(index), expected[index], 1e-11 * std::abs(expected[index]));
        }
    }
    EXPECT_EQ(call(object, {8}).output.at(5), 3);
    EXPECT_EQ(call(object, {100}).output.at(6), 2);
    EXPECT_FLOAT_EQ(call(object, {3}).output.back(), std::log(3.0F));
}

TEST(CheckedBuild, NamesTheMistake) {
    const auto object = accepted(step(R"(int fixed[3] = {}; const int what = input[0];
        if (what == 0) return {input[1]};
        if (what == 3) return {1.0 * fixed[what]};
        if (what == 4) return {1.0 * (7 / (what - 4))};
        assert(what != 5);)"),
                                 {.checked = true});
    EXPECT_THAT(call(object, {0}).fault, HasSubstr("out of range: `__n < this->size()`"));
    EXPECT_EQ(call(object, {3}).fault, "step.cpp:4: an array index is out of range");
    EXPECT_EQ(call(object, {4}).fault, "step.cpp:5: integer division by zero");
    EXPECT_EQ(call(object, {5}).fault, "step.cpp:6: assertion failed: what != 5");
    EXPECT_EQ(call(object, {6}).fault, "step.cpp:1: the function ended without returning a value");
}

}  // namespace
}  // namespace coevo::test
