#pragma once

#include <span>

#include "env/ttp/search/search.hpp"

// Choosing many items at once. <coevo/ttp.hpp> has the contracts.
namespace coevo::ttp::detail {

Packing greedy_pack(const Model& model, const Tour& tour);
void repack(Search& search, int first, int last);
/// repack() when the price of weight at each position and the final load are nearly known.
void repack_at_prices(Search& search, std::span<const double> prices, double final_load);
void restart(Search& search, const Tour& tour);
double repack_estimate(Search& search, const Move& route_move);

}  // namespace coevo::ttp::detail
