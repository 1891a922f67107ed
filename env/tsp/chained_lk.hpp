#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "env/tsp/graph.hpp"

namespace coevo::tsp {

/// The search ends at whichever limit it meets first, even within the first descent.
struct Effort {
    std::uint64_t seed = 0;
    /// Kicks after the first descent; negative means one for each node.
    std::int64_t kicks = -1;
    /// In units of about a nanosecond.
    std::int64_t work = std::numeric_limits<std::int64_t>::max();
    /// Asked about every 50,000 units, with the work done since it was last asked. It is also told
    /// of the remainder at the end, so the amounts add up to Result::work. May be empty.
    std::function<bool(std::int64_t)> stop;
};

struct Result {
    std::vector<int> tour;  ///< Starts at node 0. Always a permutation, however early it stopped.
    std::int64_t length = 0;
    std::int64_t work = 0;  ///< Without Graph::work().
};

/// Chained Lin-Kernighan (Martin, Otto and Felten, 1991): variable-depth search and Or-opt, with
/// double-bridge kicks that are placed by random walks (Applegate, Cook and Rohe, 2003). It starts
/// from `start`, or else from a greedy tour that varies with the seed, and is never longer than
/// that. Uses no global state and O(n) memory; equal arguments give equal results.
Result chained_lk(const Graph& graph, const Effort& effort, std::span<const int> start = {});

}  // namespace coevo::tsp
