#pragma once

#include <string>

#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// An SVG map of a feasible solution, and a chart of the load along its tour.
std::string plot(const Data& data, const Candidate& solution, const std::string& title);

}  // namespace coevo::ttp
