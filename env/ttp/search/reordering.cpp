#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "env/ttp/search/block_search.hpp"
#include "env/ttp/search/block_tour.hpp"
#include "env/ttp/search/cuts.hpp"
#include "env/ttp/search/thresholds.hpp"

// Simulated annealing over the order of the blocks. A move is a chain of up to three exchanges
// between near ends. If that splits the tour, one more exchange joins the parts elsewhere, which
// gives the double bridges that no chain reaches.
namespace coevo::ttp::detail {
namespace {

constexpr int sampled_blocks = 6;
constexpr int turn_once_in = 12;

class Annealing {
public:
    Annealing(Search& search, std::vector<int> cuts, double hope)
        : rng_(*search.rng), tour_(search, std::move(cuts), hope) {
        const Sums& total = search.state.total();
        length_per_cost_ = total.length / (search.state.model().rent * total.time);
        usual_lengthening_ = total.length * (0.7 / search.state.size() + 0.002);
    }

    BlockTour& tour() { return tour_; }

    bool step(double temperature) {
        charge(40);
        // Near ends never lead from one cluster to another, so some chains go by the long links.
        const bool far = rng_.below(4) == 0;
        const double limit = -log_uniform(rng_) * (far ? 4 : 1) *
                             (usual_lengthening_ + temperature * length_per_cost_);
        if (exchange_in_a_chain(far) && tour_.close(sampled_blocks, limit)) {
            const double min_gain = temperature * log_uniform(rng_);
            if (tour_.try_keep(min_gain, rng_.below(turn_once_in) == 0)) return true;
        }
        tour_.take_back();
        return false;
    }

private:
    BlockEnd at_a_long_link() {
        BlockEnd best = rng_.below(tour_.ends());
        for (int k = rng_.below(8); k > 0; --k)
            if (const BlockEnd end = rng_.below(tour_.ends()); tour_.link(end) > tour_.link(best))
                best = end;
        charge(15);
        return best;
    }

    bool exchange_in_a_chain(bool far) {
        BlockEnd loose = far ? at_a_long_link() : rng_.below(tour_.ends());
        BlockEnd previous = -1;
        for (int depth = rng_.below(3); depth >= 0; --depth) {
            const auto near = tour_.near(loose);
            const int width = static_cast<int>(near.size());
            const BlockEnd other = far && rng_.below(2) == 0
                                       ? at_a_long_link()
                                       : near[std::min(rng_.below(width), rng_.below(width))];
            const int city = tour_.outline().city(other);
            if (city == tour_.outline().city(loose) ||
                city == tour_.outline().city(tour_.mate(loose)) || other == previous)
                return false;
            const BlockEnd freed = tour_.mate(other);
            tour_.exchange(loose, other);
            previous = other;
            loose = freed;
        }
        return true;
    }

    Rng& rng_;
    BlockTour tour_;
    double length_per_cost_;
    double usual_lengthening_;
};

}  // namespace

bool reorder(Search& search, const Reordering& how) {
    charge(10);
    const State& state = search.state;
    const double edge_cost = state.edge_cost();
    if (state.size() < 3 || !(edge_cost > 0)) return false;
    const int blocks = std::clamp(how.blocks, 4, state.size() + 4);
    Annealing annealing(search,
                        how.city < 0 ? cheap_cuts(search, blocks)
                                     : cheap_cuts_around(search, blocks, how.city, how.cities),
                        how.hope);
    BlockTour& tour = annealing.tour();
    const std::vector<Visit> own = tour.order();
    std::vector<Visit> best;
    double best_gain = state.noise() - how.slack * edge_cost;
    const auto note = [&] {
        if (tour.gain() <= best_gain ||
            tour.outline().common_visits(tour.order(), own) == std::ssize(own))
            return;
        best = tour.order();
        best_gain = tour.gain();
    };
    const std::int64_t total = std::int64_t{how.steps} * tour.outline().size();
    for (std::int64_t step = 0; step < total && !share_spent(); ++step) {
        const double rest = 1 - static_cast<double>(step) / static_cast<double>(total);
        // Early orders that lose are mere neighbours of the solution's own, and do not count.
        if (annealing.step(std::max(0.0, how.temperature) * edge_cost * rest * rest) &&
            (rest < 0.5 || tour.gain() > 0))
            note();
    }
    note();
    if (!best.empty()) tour.realise(best);
    return !best.empty();
}

}  // namespace coevo::ttp::detail
