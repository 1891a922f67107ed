#pragma once

#include <coevo/runtime.hpp>
#include <cstdint>
#include <vector>

#include "env/tsp/graph.hpp"

namespace coevo::tsp {

/// The greedy-edge tour under slightly randomised lengths: it takes edges shortest first, unless
/// one would close a cycle or be a node's third (Bentley's multiple fragments, 1992). Adds its cost
/// to `work`.
std::vector<int> greedy_tour(const Graph& graph, Rng& rng, std::int64_t& work);

}  // namespace coevo::tsp
