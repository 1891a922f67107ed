#pragma once

#include "base/statistics.hpp"

namespace coevo {

/// Student's interval falls short on the side of a long tail, which solvers' results often have.
/// That side is moved out by the skewness term of Johnson's modified t (JASA 73, 1978),
///   skewness / (6 sqrt(n)) * (2 t^2 + 1) standard errors,
/// but by no more than its own length. The other side stays, as few samples tell little of skew.
std::optional<Interval> skew_aware_interval(const std::vector<double>& samples,
                                            double confidence = 0.95);

}  // namespace coevo
