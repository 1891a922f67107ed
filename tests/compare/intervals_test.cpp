#include <gtest/gtest.h>

#include "base/statistics.hpp"

namespace coevo {
namespace {

TEST(StudentQuantile, GivesTheValuesOfPrintedTables) {
    for (const auto& [freedom, t] : {std::pair{1, 12.7062},
                                     {2, 4.3027},
                                     {3, 3.1824},
                                     {5, 2.5706},
                                     {10, 2.2281},
                                     {30, 2.0423},
                                     {120, 1.9799},
                                     {1'000'000, 1.96}})
        EXPECT_NEAR(student_quantile(0.95, freedom), t, 1e-4) << freedom;
    EXPECT_NEAR(student_quantile(0.999, 1), 636.619, 1e-3);
    EXPECT_NEAR(student_quantile(0.99, 9), 3.2498, 1e-4);
    EXPECT_NEAR(student_quantile(0.5, 4), 0.7407, 1e-4);
}

TEST(MeanInterval, GivesThePublishedIntervalForStudentsSleepData) {
    const Interval gain = mean_interval({1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4}).value();
    EXPECT_NEAR(gain.low, 0.7001142, 1e-7);
    EXPECT_NEAR(gain.high, 2.4598858, 1e-7);
    EXPECT_EQ(describe_lead(gain), "+1.58 (95% interval +0.70 to +2.46)");
    EXPECT_FALSE(mean_interval({1}));
}

TEST(MeanInterval, ASmallLeadIsNotShownAsZero) {
    EXPECT_EQ(describe_lead({0.02, 0.002, 0.038}), "+0.020 (95% interval +0.002 to +0.038)");
    EXPECT_EQ(describe_lead({-0.0, -0.0, 0}), "+0.00 (95% interval +0.00 to +0.00)");
}

}  // namespace
}  // namespace coevo
