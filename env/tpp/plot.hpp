#pragma once

#include <string>

#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// A feasible solution as an SVG map: markers show the units bought at each market, and the tour's
/// colour how much of the demand is met so far. Markets without coordinates lie on two circles.
std::string plot(const Data& data, const SolutionData& solution, const std::string& title);

}  // namespace coevo::tpp
