#include <gmock/gmock.h>

#include "tests/jit/workbench.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

TEST(Meter, StopsEveryKindOfEndlessWork) {
    const auto object = accepted(R"(
        long branch(long n) { return n < 2 ? n : branch(n - 1) + branch(n - 2); }
        long again(long n) { return again(n + 1); })" +
                                 step(R"(
        volatile long sink = 0;
        switch (int(input[0])) {
            case 0: for (;;) {}
            case 1: return {1.0 * branch(input[0] * 90)};
            case 2: return {1.0 * again(0)};
            case 3: for (long i = 0; i < 1e18; ++i) sink = i;
            case 4: for (long i = 0; i < (1L << 62); ++i) sink = i;
            case 5: if (sink) goto second;
                first: sink = 1;
                second: sink = 2;
                if (sink) goto first; else goto second;
            case 6: for (;;) try { throw 1; } catch (int) {}
            default: for (;;) sink = env.tool();
        })"));
    for (int kind = 0; kind < 8; ++kind)
        EXPECT_THAT(call(object, {1.0 * kind}).fault, HasSubstr("far past its share")) << kind;
}

TEST(Meter, StopsAnEndlessInitialiser) {
    const auto object =
        accepted("int spin = [] { for (;;) {} return 1; }();\n" + step("return input;"));
    EXPECT_THAT(call(object).fault, HasSubstr("far past its share"));
}

TEST(Meter, StopsALoopOfKernelCallsWithinOneCall) {
    for (const std::string loop : {"for (;;)", "for (int i = 0; i < 500; ++i)"}) {
        const Call result = call(accepted(step(loop + " coevo::test::slow_kernel(); return {};")));
        EXPECT_THAT(result.fault, HasSubstr("far past its share")) << loop;
        EXPECT_LE(result.work, call(accepted(step("for (;;) {}"))).work + 1'001'000) << loop;
    }
}

TEST(Meter, ShouldStopTurnsTrueWhenTheShareIsSpent) {
    const Call result =
        call(accepted(step("double n = 0; while (!env.should_stop()) ++n; return {n};")));
    EXPECT_EQ(result.fault, "");
    EXPECT_NEAR(result.work, 10'000'000, 5'000);
}

const std::string mixed_work = step(R"(
    std::vector<float> a(input[0]);
    std::set<int> seen;
    double total = 0;
    for (float& x : a) x = env.rng.uniform();
    for (int round = 0; round < 10; ++round) {
        for (std::size_t i = 0; i < a.size(); ++i) a[i] = a[i] * 0.99f + 0.01f * i;
        std::reverse(a.begin(), a.end());
        for (float x : a) total += x * 1.1 + std::exp(-x);
        seen.insert(total);
    }
    std::sort(a.begin(), a.end());
    return {total, a[3], 1.0 * seen.size()};)");

TEST(Meter, ProfilingChangesNeitherCountNorResult) {
    const Call plain = call(accepted(mixed_work), {1001});
    const Call profiled = call(accepted(mixed_work, {.profile = true}), {1001});
    EXPECT_EQ(profiled.work, plain.work);
    EXPECT_EQ(profiled.output, plain.output);
}

TEST(Meter, CountAndResultAreTheSameForEveryCpuTarget) {
    const Call plain = call(accepted(mixed_work, {.cpu = "x86-64"}), {1001});
    const Call native = call(accepted(mixed_work), {1001});
    EXPECT_GT(plain.work, 10'000);
    EXPECT_EQ(native.work, plain.work);
    EXPECT_EQ(native.output, plain.output);
}

TEST(Meter, ChangesNoResultAndCanBeLeftOut) {
    const Call free = call(accepted(mixed_work, {.metered = false}), {1001});
    EXPECT_EQ(free.work, 0);
    EXPECT_EQ(free.output, call(accepted(mixed_work), {1001}).output);
}

TEST(Meter, CountsTheWorkOfFunctionsThatAreNotInlinedAlsoWhenTheyThrow) {
    const auto object = accepted(R"(
        [[gnu::noinline]] Values grown(Values values, int count, bool fail) {
            volatile double sink = 0;
            for (int i = 0; i < count; ++i) sink = sink + 1;
            if (fail) throw 1;
            values.push_back(double(sink));
            return values;
        })" + step(R"(
        Values all;
        for (int round = 0; round < 100; ++round)
            try { all = grown(all, input[0], round % 2 < input[1]); } catch (int) {}
        return all;)"));
    const auto added_work = [&](double fail) {
        return call(object, {600, fail}).work - call(object, {100, fail}).work;
    };
    EXPECT_EQ(call(object, {7, 1}).output, toy::Values(50, 7));
    EXPECT_GT(added_work(0), 100 * 500 / 2);
    EXPECT_NEAR(added_work(1), added_work(0), 200);
}

TEST(Meter, LeavesACountedLoopToTheVectoriserAndChargesItLess) {
    const auto work = [](const std::string& target) {
        return call(accepted(
                        step("Values a(9001), b(9001); const int k = std::min<int>(input[0], 99);\n"
                             "for (int round = 0; round < input[1]; ++round)\n"
                             "for (int i = k; i <= 9000; ++i) " +
                             target + "[i] += a[i - k] * 0.5;\nreturn {a[9000] + b[9000]};")),
                    {3, 50})
            .work;
    };
    EXPECT_LT(work("b") * 3, work("a"));
}

TEST(Meter, ChargesLoopsAndCopiesByTheirLength) {
    for (const char* body :
         {"double s = 0; for (double x : input) s += x; return {s};", "return input;"}) {
        const auto object = accepted(step(body));
        const auto small = static_cast<double>(call(object, toy::Values(20'000)).work);
        const auto large = static_cast<double>(call(object, toy::Values(200'000)).work);
        EXPECT_NEAR(large / small, 10, 0.2) << body;
    }
}

}  // namespace
}  // namespace coevo::test
