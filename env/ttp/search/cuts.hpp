#pragma once

#include <vector>

#include "env/ttp/search/search.hpp"

// Where to cut a tour into the blocks of an outline. A cut is the position that its edge leaves.
namespace coevo::ttp::detail {

/// Edges at which the tour can be rejoined cheaply, about `count` in all: its longest, and pairs
/// where it passes close to itself, spread evenly along it. They differ from call to call.
std::vector<int> cheap_cuts(Search& search, int count);

/// Such pairs among the `cities` cities around one, and a few along the rest of the tour.
std::vector<int> cheap_cuts_around(Search& search, int count, int city, int cities);

}  // namespace coevo::ttp::detail
