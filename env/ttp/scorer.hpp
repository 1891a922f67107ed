#pragma once

#include "core/problem.hpp"
#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// The definition of feasibility and of the objective, in plain loops. Takes any vectors at all.
Score score(const Data& data, const std::vector<int>& tour,
            const std::vector<std::uint8_t>& packing);

/// The time that a valid tour takes with a valid packing.
double travel_time(const Data& data, const std::vector<int>& tour,
                   const std::vector<std::uint8_t>& packing);

}  // namespace coevo::ttp
