#pragma once

#include <optional>
#include <vector>

namespace coevo {

/// Nothing without values.
std::optional<double> mean(const std::vector<double>& values);

/// The sample standard deviation; nothing below two values.
std::optional<double> deviation(const std::vector<double>& values);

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
