#pragma once

#include <span>
#include <vector>

#include "env/ttp/search/search.hpp"

// A reduced model of a solution: its tour is cut into blocks, each known only by its two ends, its
// length, and what its items yield at each price of weight. Any order of the blocks is then rated
// together with a new packing in O(blocks), however many cities and items there are.
namespace coevo::ttp::detail {

/// 2 b for the end of block b that the solution's tour enters, and 2 b + 1 for the one it leaves.
using BlockEnd = int;

/// A block in an order, which is listed backwards: the block before city 0 comes first, and block
/// 0, which is city 0 alone, last.
struct Visit {
    BlockEnd exit;
    double link;  ///< The length of the edge that leaves it.
};

class Outline {
public:
    /// `cuts` are edges of the tour, in any order and with repeats; those at city 0 are added.
    /// Needs two cities. The prices come from the present packing, which should suit the tour.
    Outline(Search& search, std::vector<int> cuts);

    int size() const { return static_cast<int>(blocks_.size()); }
    int city(BlockEnd end) const { return cities_[end]; }
    /// The block's positions, walked towards `exit`.
    Piece piece(BlockEnd exit) const {
        return {blocks_[exit >> 1].first, blocks_[exit >> 1].last, (exit & 1) == 0};
    }

    /// How many visits two orders begin with alike. A block of one city has no direction.
    int common_visits(std::span<const Visit> a, std::span<const Visit> b) const {
        int count = 0;
        while (count < size() && city(a[count].exit) == city(b[count].exit)) ++count;
        return count;
    }

    /// About the objective of this order under its best packing, less a constant. It stops early
    /// with some lower figure once that is sure not to exceed `needed`. The first `same` visits
    /// must be those of the order that was last kept.
    double rate(std::span<const Visit> order, int same, double needed);
    /// Makes the order that was last rated, and exceeded `needed`, the base of later ratings.
    void keep();
    /// Of the order that was last kept: its final load, and the price of weight at each position of
    /// `state`, which has that order.
    double final_load() const { return last_stage(kept_aim_).load; }
    std::vector<double> prices(std::span<const Visit> order, const State& state) const;

private:
    static constexpr int levels = 32;

    struct Block {
        int first;
        int last;
        double length;
    };
    /// Of a block's items whose profit / weight exceeds some price.
    struct Loot {
        double weight = 0;
        double profit = 0;
        double moment = 0;  ///< Weight times the share of the block's length that precedes it.
    };
    /// Where a backward pass stands between two visits.
    struct Stage {
        double load;
        double price;
        double value;
    };

    void tabulate(const State& state, int block);
    Stage shoot(std::span<const Visit> order, int from, Stage stage);
    Stage last_stage(double aim) const;

    const Model& model_;
    std::vector<Block> blocks_;
    std::vector<int> cities_;
    std::vector<Loot> loot_;  ///< By block, then by level; one more level holds nothing.
    double lowest_price_ = 0;
    double highest_price_ = 0;
    double levels_per_price_ = 0;
    double tolerance_ = 0;

    // An aim of up to 1 is the final load as a share of the capacity. Above 1 the knapsack is full,
    // and the excess is the price of capacity as a share of the highest price.
    double kept_aim_ = 0;
    double aim_ = 0;
    double kept_slope_ = 0;
    double slope_ = 0;  ///< Of the load that is left over, by the aim.
    int shared_stages_ = 0;
    std::vector<Stage> kept_stages_;
    std::vector<Stage> stages_;
};

}  // namespace coevo::ttp::detail
