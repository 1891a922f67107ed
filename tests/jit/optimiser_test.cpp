#include <gmock/gmock.h>

#include <random>

#include "tests/jit/workbench.hpp"

// A checked build leaves out our own passes, so it is the reference for them.
namespace coevo::test {
namespace {

TEST(Optimiser, ScansForTheBestFindTheSameAtEveryLength) {
    const std::string source = R"(
        template <class T, class Beats>
        [[gnu::noinline]] void scan(const Values& input, Values& found, Beats beats) {
            const std::vector<T> values(input.begin(), input.end());
            T best = 0, twice = 0;
            int where = -1;
            for (int i = 0; i < int(values.size()); ++i)
                if (const T value = values[i]; beats(value, best))
                    best = value, where = i, twice = value + value;
            found.insert(found.end(), {double(best), double(where), double(twice)});
        }
        template <class T>
        void scans(const Values& input, Values& found) {
            scan<T>(input, found, [](T value, T best) { return value < best; });
            scan<T>(input, found, [](T value, T best) { return value >= best; });
            scan<T>(input, found, [](T value, T best) { return !(best < value); });
        })" + step(R"(
        Values found;
        scans<int>(input, found), scans<long>(input, found), scans<double>(input, found);
        return found;)");
    const jit::Object optimised = accepted(source);
    const jit::Object reference = accepted(source, {.checked = true});
    Rng random(1);
    for (const int length : {0, 1, 5, 64, 65, 66, 67, 1000}) {
        toy::Values input(length);
        for (double& value : input) value = random.below(60) - 30;
        const Call result = call(optimised, input);
        ASSERT_EQ(result.output.size(), 27) << result.fault;
        EXPECT_EQ(result.output, call(reference, input).output) << length;
    }
}

TEST(Optimiser, InlinedDrawsAreThoseOfTheStandardLibrary) {
    const Call result = call(accepted(step(R"(
        std::mt19937 generator(input[0]);
        Values drawn;
        for (const long top : {5L, 0xffffffffL, 1L << 50})
            for (int i = 0; i < 400; ++i)
                drawn.push_back(std::uniform_int_distribution<long>(0, top)(generator));
        return drawn;)")),
                             {7});
    std::mt19937 generator(7);
    toy::Values expected;
    for (const long top : {5L, 0xffffffffL, 1L << 50})
        for (int i = 0; i < 400; ++i)
            expected.push_back(
                static_cast<double>(std::uniform_int_distribution<long>(0, top)(generator)));
    EXPECT_EQ(result.output, expected);
}

}  // namespace
}  // namespace coevo::test
