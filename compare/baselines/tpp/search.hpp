#pragma once

#include <coevo/runtime.hpp>
#include <limits>

#include "compare/baselines/baselines.hpp"
#include "compare/baselines/tpp/trip.hpp"

namespace coevo::baselines::purchaser {

/// A feasible route and its cost.
struct Priced {
    Route route;
    double cost = std::numeric_limits<double>::infinity();
};

/// The instance, the budget, the trip being worked on and the best solution of one run, with the
/// moves that the three methods share. All of them hold for asymmetric and non-metric distances.
class Search {
public:
    Search(tpp::Data instance, std::uint64_t seed, const Progress& progress)
        : region(std::move(instance)), trip(region), rng(seed), progress_(progress) {}

    bool over() const { return progress_() >= 1; }
    int markets() const { return region.data.markets; }

    /// Adds sellers of short products at random until the trip is feasible.
    void complete_randomly();
    /// Adds the best market but `barred` while that lowers the cost. Ends feasible.
    bool add_markets(int barred = -1);
    /// Drops the best market while that lowers the cost.
    bool drop_markets();
    /// First-improvement 2-opt, and moves of single markets.
    void shorten();
    /// All three, until none helps.
    void descend();

    /// Records the trip, which must be feasible, if it is the best so far.
    Priced offer();
    const tpp::SolutionData& best() const { return best_; }

    const Region region;
    Trip trip;
    Rng rng;

private:
    const Progress& progress_;
    tpp::SolutionData best_;
    double best_cost_ = std::numeric_limits<double>::infinity();
};

/// An index, drawn in proportion to the weights.
int roulette(std::span<const double> weights, Rng& rng);

// Each runs from one fresh start, and offers at least one solution.
void dmd_ata(Search& search);
void alns(Search& search);
void transgenetic(Search& search);

}  // namespace coevo::baselines::purchaser
