#pragma once

#include <optional>
#include <string>
#include <vector>

namespace coevo {

/// Nothing without values.
std::optional<double> mean(const std::vector<double>& values);

/// The sample standard deviation; nothing below two values.
std::optional<double> deviation(const std::vector<double>& values);

/// An estimate of a mean, and the limits of its confidence interval.
struct Interval {
    double mean = 0;
    double low = 0;
    double high = 0;
};

/// The t that Student's distribution exceeds in size with probability 1 - `confidence`.
/// It uses arithmetic and square roots only, so every machine gives the same bits.
double student_quantile(double confidence, int degrees_of_freedom);

/// Student's two-sided interval for the mean of independent values; nothing below two values.
std::optional<Interval> mean_interval(const std::vector<double>& values, double confidence = 0.95);

/// "+0.21 (95% interval +0.05 to +0.37)", with more decimals where two would show a zero.
std::string describe_lead(const Interval& lead);

struct SignedRanks {
    double p = 1;
    bool positive = false;  ///< Whether the positive differences have the larger sum of ranks.
};

/// The two-sided Wilcoxon signed-rank test. Zeros are dropped and ties share their
/// mean rank. Exact up to 200 differences, and from the normal approximation beyond.
SignedRanks wilcoxon(std::vector<double> differences);

/// Holm's correction of p-values for several comparisons, in the order given.
std::vector<double> holm(const std::vector<double>& p_values);

}  // namespace coevo
