#pragma once

#include <coevo/runtime.hpp>
#include <limits>
#include <vector>

#include "compare/baselines/baselines.hpp"
#include "env/tsp/graph.hpp"
#include "env/ttp/data.hpp"

namespace coevo::baselines::thief {

/// A feasible solution and its objective.
struct Journey : ttp::Candidate {
    double objective = -std::numeric_limits<double>::infinity();
};

/// Gains below this are rounding.
inline double noise(double objective) {
    return 1e-10 * (1 + std::abs(objective));
}

/// The instance, the budget and the best solution of one run.
class Search {
public:
    Search(ttp::Data instance, std::uint64_t seed, const Progress& spent);

    bool over() const { return progress() >= 1; }
    /// The time for one unit of distance.
    double pace(double load) const {
        return 1 / std::max(data.min_speed, data.max_speed - nu * load);
    }
    /// The length of the edge that leaves each position.
    std::vector<double> legs(const std::vector<int>& tour) const;
    /// By city.
    std::vector<double> picked_weights(const std::vector<std::uint8_t>& packing) const;
    /// For each city, the distance from there to the end of the tour.
    std::vector<double> distances_to_go(const std::vector<int>& tour) const;
    Journey evaluate(std::vector<int> tour, std::vector<std::uint8_t> packing) const;

    /// A new chained Lin-Kernighan tour, in at most half of the budget that is left.
    std::vector<int> fresh_tour(std::int64_t kicks);

    void offer(const Journey& journey);
    const Journey& best() const { return best_; }

    const ttp::Data data;
    const double nu;
    const tsp::Graph graph;
    const Progress& progress;
    Rng rng;

private:
    Journey best_;
};

/// The same cycle the other way round.
std::vector<int> reversed(std::vector<int> tour);

// Each runs from one fresh start, and offers at least one solution.
void s5(Search& search);
void matls(Search& search);
void coco(Search& search);

}  // namespace coevo::baselines::thief
