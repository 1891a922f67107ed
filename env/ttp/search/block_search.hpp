#pragma once

#include <coevo/ttp.hpp>

#include "env/ttp/search/search.hpp"

// Searches over the order of a tour's blocks. <coevo/ttp.hpp> has the contracts.
namespace coevo::ttp::detail {

bool reorder(Search& search, const Reordering& how);
bool recombine(Search& search, const Tour& donor, double slack, double hope, int most_cycles);

}  // namespace coevo::ttp::detail
