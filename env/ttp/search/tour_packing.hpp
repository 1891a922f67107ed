#pragma once

#include <vector>

#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// A valid tour, packed as the start of a search is, in its better direction.
Candidate pack_tour(const Data& data, const std::vector<int>& tour);

}  // namespace coevo::ttp
