#pragma once

#include <coevo/ttp.hpp>
#include <optional>
#include <vector>

#include "env/ttp/search/search.hpp"

namespace coevo::ttp::detail {

/// A FastEnv and all that stands behind it, for one trajectory.
struct Context {
    /// `budget` is in work units.
    Context(const Data& data, std::uint64_t seed, double budget);

    /// Keeps a feasible solution if it is the best suggestion so far.
    void offer(const Tour& tour, const Packing& packing, double objective);
    /// A valid tour with the current packing or, if that is better, with a new one.
    const State& complete(const Tour& tour);
    /// A short tour, from `start` unless that is empty. Ends early once the share is spent.
    Tour chained_lk(const Tour& start, std::int64_t kicks);

    const Model model;
    const double budget;
    FastEnv env;

    Packing current_packing;
    std::optional<Candidate> suggestion;
    double to_beat = impossible;

    // Built on first use.
    std::vector<std::vector<int>> neighbors;
    std::vector<std::vector<int>> items_at;
    std::optional<Search> completed;
    std::optional<State> last_tested;  ///< By fast_2opt_delta.
};

}  // namespace coevo::ttp::detail
