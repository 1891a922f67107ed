#pragma once

#include "env/ttp/search/search.hpp"

// Improving the packing a few items at a time. <coevo/ttp.hpp> has the contracts.
namespace coevo::ttp::detail {

bool try_exchange(Search& search, int item, double min_gain);
/// Tries to exchange each item of a city; true if any was.
bool improve_items_at(Search& search, int city);
void descend_packing(Search& search);
/// Single flips only, until none gains.
void descend_flips(Search& search);
void solve_marginal_items(Search& search, int count);

}  // namespace coevo::ttp::detail
