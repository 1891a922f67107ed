#pragma once

#include "env/ttp/search/search.hpp"

// Choosing many items at once. <coevo/ttp.hpp> has the contracts.
namespace coevo::ttp::detail {

Packing greedy_pack(const Model& model, const Tour& tour);
void repack(Search& search, int first, int last);
/// repack() for a new tour that the packing and the margin suited before.
void adapt_packing(Search& search);
void restart(Search& search, const Tour& tour);
double repack_estimate(Search& search, const Move& route_move);

}  // namespace coevo::ttp::detail
