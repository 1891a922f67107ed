#pragma once

#include "core/problem.hpp"
#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// The definition of feasibility and of the objective, in plain loops. Takes any values at all.
/// Messages count from 1, as files do.
Score score(const Data& data, const SolutionData& solution);

/// Each product from its cheapest sellers on the tour, as far as they have it. Takes any tour.
std::vector<Bought> cheapest_purchases(const Data& data, const std::vector<int>& tour);

}  // namespace coevo::tpp
