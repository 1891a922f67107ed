#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "env/ttp/search/model.hpp"

// The objective of Polyakovskiy, Bonyadi, Wagner, Michalewicz and Neumann (GECCO 2014). Edge k of
// the tour has length d[k] and carries the load W[k], and R is the rent:
//
//     v[k] = max_speed - nu W[k],   nu = (max_speed - min_speed) / capacity
//     objective = profit - R * sum of d[k] / v[k]
namespace coevo::ttp::detail {

constexpr double impossible = -std::numeric_limits<double>::infinity();

/// Over some edges, with d an edge's length, W its load and v its speed.
struct alignas(32) Sums {
    double length = 0;  ///< d
    double moment = 0;  ///< d W
    double time = 0;    ///< d / v
    double slope = 0;   ///< d / v^2

    Sums operator+(const Sums& b) const {
        return {length + b.length, moment + b.moment, time + b.time, slope + b.slope};
    }
    Sums operator-(const Sums& b) const {
        return {length - b.length, moment - b.moment, time - b.time, slope - b.slope};
    }
};

/// Positions first..last of the tour, to be walked in either direction.
struct Piece {
    int first;
    int last;
    bool reversed;

    int head() const { return reversed ? last : first; }
    int tail() const { return reversed ? first : last; }
};

/// A set of small numbers that is listed and emptied in time proportional to its size.
class IndexSet {
public:
    explicit IndexSet(int limit) : held_(limit) {}
    void insert(int index) {
        if (held_[index] != 0) return;
        held_[index] = 1;
        members_.push_back(index);
    }
    void clear() {
        for (const int index : members_) held_[index] = 0;
        members_.clear();
    }
    std::vector<int>& members() { return members_; }

private:
    std::vector<std::uint8_t> held_;
    std::vector<int> members_;
};

/// A feasible solution with prefix sums along its tour. Edge k leaves position k. The sums are kept
/// by block, so a change costs its own length plus one addition for each later block; they are
/// recomputed, never adjusted, so they do not drift.
class State {
public:
    /// Two independent points to return to.
    enum Level { saved, trial };

    State(const Model& model, const Tour& tour, const Packing& packing);
    /// Replaces the solution, and saves it at both levels.
    void assign(const Tour& tour, const Packing& packing);

    const Model& model() const { return *model_; }
    int size() const { return n_; }
    const Tour& tour() const { return tour_; }
    const Packing& packing() const { return packing_; }
    int city(int position) const { return tour_[position]; }
    int city_after(int position) const { return position + 1 < n_ ? tour_[position + 1] : 0; }
    int position(int city) const { return position_[city]; }
    int item_position(int item) const { return position_[model_->items[item].city]; }
    bool picked(int item) const { return packing_[item] != 0; }
    const double* edges() const { return edge_.data(); }
    const double* loads() const { return load_.data(); }
    double edge(int k) const { return edge_[k]; }
    double load(int k) const { return load_[k]; }
    double load_before(int position) const { return position > 0 ? load_[position - 1] : 0; }
    /// 1 / speed on edge k.
    double pace(int k) const { return pace_[k]; }
    double room() const { return model_->capacity - load_[n_ - 1]; }

    /// Over the edges before k, for k in 0..n.
    Sums before(int k) const { return base_[k >> block_bits] + local_[k]; }
    Sums between(int from, int to) const { return before(to) - before(from); }
    const Sums& total() const { return total_; }
    double objective() const { return profit_ - model_->rent * total_.time; }
    /// The mean rent of an edge.
    double edge_cost() const { return model_->rent * total_.time / n_; }
    /// Gains below this may be rounding errors.
    double noise() const { return noise_; }
    /// The rent for one more unit of load from here to the end, to first order. The derivative of
    /// d / v by the load is nu d / v^2, so this is R nu * sum of d / v^2.
    double carry_cost(int position) const {
        return model_->rent * model_->nu * (total_.slope - before(position).slope);
    }
    /// p - w * carry_cost. Time is convex in load, so picking the item gains at most this, and
    /// dropping it at most the negative.
    double item_value(int item) const {
        const ItemInfo& info = model_->items[item];
        return info.profit - info.weight * carry_cost(position_[info.city]);
    }

    /// Fills positions first..last, first >= 1, with the pieces, which must cover just those.
    void rearrange(int first, int last, std::span<const Piece> pieces);
    /// Flips distinct items, which must leave the packing feasible.
    void flip(std::span<const int> items);
    void save(Level level);
    void restore(Level level);

private:
    static constexpr int block_bits = 4;
    static constexpr int block_size = 1 << block_bits;

    /// A copy of the solution, and where the present one may differ from it.
    struct Snapshot {
        Tour tour;
        std::vector<double> edge;
        Packing packing;
        double profit = 0;
        IndexSet blocks;
        IndexSet items;
    };

    void toggle(int item);
    void touch(int first, int last);
    int refresh(int first, int last);
    void sum_blocks(int first);

    const Model* model_;
    int n_;
    Tour tour_;
    Packing packing_;
    std::vector<int> position_;
    std::vector<double> city_weight_;
    std::vector<double> edge_;
    std::vector<double> load_;
    std::vector<double> pace_;
    std::vector<Sums> local_;  ///< From the start of k's block up to edge k.
    std::vector<Sums> block_;
    std::vector<Sums> base_;
    Sums total_;
    double profit_ = 0;
    double noise_ = 0;
    std::vector<Snapshot> snapshots_;
    std::vector<int> moved_cities_;
    std::vector<double> moved_edges_;
};

}  // namespace coevo::ttp::detail
