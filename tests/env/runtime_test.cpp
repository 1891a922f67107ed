#include <gtest/gtest.h>

#include <cmath>
#include <coevo/math.hpp>
#include <coevo/runtime.hpp>

#include "env/pacer.hpp"

namespace coevo {
namespace {

struct Overrun {};

struct RecordingHost : TrajectoryHost {
    TrajectoryCounters& counters() override { return kept; }
    void improved(std::string_view, double) override {}
    void infeasible(int, std::string_view) override {}
    bool cancelled() override { return cancel; }
    void abort(bool, std::string_view) override { throw Overrun{}; }

    TrajectoryCounters kept;
    bool cancel = false;
};

void* const two_operators[2] = {};
const TrajectoryCall million_units{.budget = {.work = 1'000'000, .slices = 10},
                                   .operators = two_operators};

TEST(Pacer, SharesTheBudgetEquallyAmongCalls) {
    RecordingHost host;
    Pacer pacer(million_units, host, 0);
    while (pacer.next_iteration())
        for (int component = 0; component < 2 && pacer.begin_call(component); ++component) {
            while (!share_spent()) charge(100);
            pacer.end_call();
        }
    EXPECT_EQ(host.kept.iterations, 10);
    EXPECT_EQ(host.kept.work, 1'000'000);
    EXPECT_NEAR(host.kept.operators[1].work, 500'000, 5'000);
}

TEST(Pacer, StopsACallAtFourSharesPlusTheGrace) {
    RecordingHost host;
    Pacer pacer(million_units, host, 7'000);
    ASSERT_TRUE(pacer.next_iteration() && pacer.begin_call(0));
    const auto ignore_should_stop = [] {
        for (int step = 0; step < 100'000; ++step)
            if (charge(100); coevo_meter.used >= coevo_meter.alarm) coevo_meter_alarm();
    };
    EXPECT_THROW(ignore_should_stop(), Overrun);
    EXPECT_NEAR(coevo_meter.used, 4 * 50'000 + 7'000, 500);
}

TEST(Pacer, EndsWhenTheHostCancels) {
    RecordingHost host;
    host.cancel = true;
    EXPECT_FALSE(Pacer(million_units, host, 0).next_iteration());
}

TEST(PortableMath, AgreesWithTheCLibrary) {
    Rng rng(1);
    for (int trial = 0; trial < 100'000; ++trial) {
        const double x = (rng.uniform() - 0.5) * (trial % 2 != 0 ? 1400 : 2);
        const double e = std::exp(x);
        ASSERT_NEAR(portable_exp(x) / e, 1, 1e-15) << x;
        ASSERT_NEAR(portable_log(e), std::log(e), 1e-15 * std::abs(std::log(e))) << x;
        ASSERT_NEAR(portable_pow(e, 0.3) / std::pow(e, 0.3), 1, 1e-15 * (1 + std::abs(x))) << x;
    }
}

TEST(PortableMath, HandlesTheEdgesAsTheStandardDoes) {
    EXPECT_EQ(portable_exp(0), 1);
    EXPECT_EQ(portable_exp(-INFINITY), 0);
    EXPECT_EQ(portable_log(1), 0);
    EXPECT_TRUE(std::isnan(portable_log(-1)));
    EXPECT_EQ(portable_pow(-3, 3), -27);
    EXPECT_EQ(portable_pow(0, 1.5), 0);
    EXPECT_EQ(portable_pow(0, -1.5), INFINITY);
}

}  // namespace
}  // namespace coevo
