#pragma once

#include "compare/baselines/ttp/search.hpp"

namespace coevo::baselines::thief {

/// PackIterative (Faulkner et al. 2015): greedy by (profit / weight)^power / distance to go, with
/// a search on the power.
Journey pack_iteratively(const Search& search, const std::vector<int>& tour);

/// The insertion heuristic (Mei et al. 2014): picks an item whose profit covers the expected delay.
Journey pack_by_insertion(const Search& search, const std::vector<int>& tour);

/// Flips single items while that improves the objective.
void flip_items(const Search& search, Journey& journey);

inline Journey better(Journey a, Journey b) {
    return a.objective >= b.objective ? std::move(a) : std::move(b);
}

}  // namespace coevo::baselines::thief
