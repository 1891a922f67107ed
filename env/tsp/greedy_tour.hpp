#pragma once

#include <coevo/runtime.hpp>
#include <cstdint>
#include <vector>

#include "env/tsp/graph.hpp"

namespace coevo::tsp {

/// The greedy-edge tour under slightly randomised lengths. Adds its cost to `work`.
std::vector<int> greedy_tour(const Graph& graph, Rng& rng, std::int64_t& work);

}  // namespace coevo::tsp
