#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/statistics.hpp"
#include "compare/comparison.hpp"

namespace coevo::compare {

/// Relative differences below this are rounding, and count as ties.
constexpr double tie_tolerance = 1e-9;

/// By how much one method leads another, in percent of the other's objective.
struct Difference {
    std::size_t method = 0;
    std::size_t against = 0;
    std::optional<double> percent;     ///< Nothing if no run has a solution from both.
    std::optional<Interval> interval;  ///< Nothing below two samples.
    int samples = 0;                   ///< Instances or, of a lone instance, runs.
    int left_out = 0;                  ///< Runs in which either has no solution.
};

/// The numbers of runs after which a design's results are judged: one, unless `until_clear`.
std::vector<int> looks(const Design& design);

/// For each two methods, or each against the design's one. The intervals of all looks together
/// miss with a chance of 5%, so the one at which a comparison stops does too.
std::vector<Difference> differences(const Design& design, const RunResults& results);

/// "better", "worse", "negligible" or "unclear".
std::string_view verdict_of(const Difference& difference, double negligible);

/// Whether no difference is unclear.
bool all_settled(const Design& design, const RunResults& results);

}  // namespace coevo::compare
