#pragma once

#include <coevo/ttp.hpp>
#include <optional>
#include <vector>

#include "env/ttp/search/state.hpp"

namespace coevo::ttp::detail {

/// A FastEnv and all that stands behind it, for one trajectory.
struct Context {
    /// `budget` is in work units.
    Context(const Data& data, std::uint64_t seed, double budget);

    /// Keeps a feasible solution if it is the best suggestion so far.
    void offer(const Tour& tour, const Packing& packing, double objective);
    /// A short tour, from `start` unless that is empty. Ends early once the share is spent.
    Tour chained_lk(const Tour& start, std::int64_t kicks);

    const Model model;
    const double budget;
    FastEnv env;

    Packing current_packing;  ///< What a suggested tour is first tried with.
    std::optional<Candidate> suggestion;
    double to_beat = impossible;

    // Built on first use.
    std::vector<std::vector<int>> neighbors;
    std::vector<std::vector<int>> items_at;
    std::optional<State> last_tested;  ///< By fast_2opt_delta.
};

/// The same cycle in the other direction.
Tour turned_round(Tour tour);

}  // namespace coevo::ttp::detail
