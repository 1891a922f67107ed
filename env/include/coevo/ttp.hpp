#pragma once

#include <coevo/runtime.hpp>
#include <cstdint>
#include <vector>

namespace coevo::ttp {

namespace detail {
struct Context;
struct Search;
}  // namespace detail

class WorkingSolution;

/// Every city once, starting with city 0, which is not repeated. An index into it is a "position".
using Tour = std::vector<int>;
/// By item: 1 if picked, else 0.
using Packing = std::vector<std::uint8_t>;

struct ItemInfo {
    double profit;
    double weight;
    int city;
};

/// env.shared: whole candidates for the evaluator, and notes for the partner operator.
class COEVO_API SharedInfo {
public:
#ifndef COEVO_NO_TOOLS
    /// Offers a whole solution. The best one offered during a call becomes the current solution if
    /// it is better. O(1) unless it is a new best, so call it after every step that may be one.
    void suggest(const WorkingSolution& solution);
#endif
    /// The same in O(cities + items). What is not feasible is ignored.
    void suggest(const Tour& tour, const Packing& packing);
    /// The same for a tour alone; the evaluator repacks it, at about 100 ns an item.
    void suggest(const Tour& tour);

    /// Cities that should be visited later, or earlier. After the call, the evaluator tries to move
    /// each one next to a neighbour in that direction, and empties the lists.
    std::vector<int> visit_later, visit_earlier;

    // Notes. Each is empty until an operator fills it, and stays until one changes it.
    std::vector<double> remaining_distance;  ///< By city: the distance from it to the tour's end.
    std::vector<double> city_burden;         ///< By city: the rent that its picked items cause.
    std::vector<double> item_value;          ///< By item: its profit less the rent for carrying it.
    std::vector<int> focus_cities;           ///< Where the partner should search next.
    std::vector<int> critical_items;         ///< Items that are nearly worth flipping.

private:
    friend class FastEnv;
    detail::Context* context_ = nullptr;
};

/// The instance and the tools. An index out of range ends the trajectory with a fault.
class COEVO_API FastEnv : public SearchEnv {
public:
    int num_cities() const { return num_cities_; }
    int num_items() const { return num_items_; }
    double capacity() const { return capacity_; }
    double rent() const;
    double min_speed() const;
    double max_speed() const;
    const ItemInfo& item(int i) const {
        check_range("the item of env.item", i, 0, num_items_ - 1);
        return items_[i];
    }
    /// The items that lie in a city, by falling profit / weight.
    const std::vector<int>& items_at(int city) const;
    /// Between two cities. Symmetric, and a whole number.
    double distance(int a, int b) const {
        check_range("the first city of env.distance", a, 0, num_cities_ - 1);
        check_range("the second city of env.distance", b, 0, num_cities_ - 1);
        return matrix_ != nullptr ? matrix_[a * num_cities_ + b] : computed_distance(a, b);
    }
    /// The 16 nearest other cities (fewer on tiny instances), nearest first.
    const std::vector<int>& neighbors(int city) const;

    /// The objective, in O(cities + items); -infinity if the packing is too heavy.
    double evaluate(const Tour& tour, const Packing& packing) const;
    /// The budget of the whole trajectory, in microseconds a city: some hundreds in training, and
    /// 1000 to 100000 in use. progress() runs from 0 to 1 across it.
    double budget_per_city() const;
    /// temperature * log(uniform), quickly: accepting a gain above it is the rule of annealing.
    double threshold(double temperature);

    SharedInfo shared;

#ifndef COEVO_NO_TOOLS
    /// A feasible packing: the best prefix by profit / (weight * remaining distance). Sorts.
    Packing greedy_pack(const Tour& tour) const;
    /// The change in objective if positions i..j are reversed, 1 <= i <= j. It has to read both
    /// vectors, so WorkingSolution is many times faster.
    double fast_2opt_delta(const Tour& tour, const Packing& packing, int i, int j) const;
    /// A new short tour, different each time: chained Lin-Kernighan on length alone, with this many
    /// kicks of about 100 microseconds each, on top of 3 a city. No kicks give a tour about 2%
    /// longer than a long search would, and num_cities() kicks 0.5%. Ends early if should_stop().
    Tour fresh_tour(int kicks);
    /// The same, starting from `tour` and keeping its direction.
    Tour shortened_tour(const Tour& tour, int kicks);
#endif

    FastEnv(const FastEnv&) = delete;
    FastEnv& operator=(const FastEnv&) = delete;

private:
    friend struct detail::Context;
    friend class WorkingSolution;
    explicit FastEnv(detail::Context& context);
    double computed_distance(int a, int b) const;

    detail::Context& context_;
    const ItemInfo* items_;
    const std::uint32_t* matrix_;  // Null on all but small instances.
    int num_cities_;
    int num_items_;
    double capacity_;
};

#ifndef COEVO_NO_TOOLS

/// A change of the tour or of the packing, made by a WorkingSolution and passed back to it. It may
/// be empty, as by default: its gain is then -infinity and applying it does nothing.
class TtpMove {
public:
    /// How many positions of the tour it rearranges; 0 for item moves and empty moves.
    int span() const { return kind_ > 2 ? last_ - first_ + 1 : 0; }

private:
    friend struct detail::Search;
    int kind_ = 0;
    int first_ = 0;
    int middle_ = 0;
    int last_ = 0;
};

/// How WorkingSolution::reorder searches. Name the fields in this order: {.blocks = 90, .hope = 1}.
struct Reordering {
    int blocks = 60;         ///< About how many; it cuts at long edges and where the tour touches.
    int steps = 25;          ///< Moves tried for each block.
    double temperature = 2;  ///< At the start, in edge_cost(). It falls to 0.
    /// How many mean edges of each new edge's extra length are forgiven, since a descent will mend
    /// the seam. 0 rates an order as it is; 2 to 20 finds the bold changes.
    double hope = 2;
    double slack = 0;  ///< An order may be rated this many edge_cost() below the present one.
    int city = -1;     ///< Unless -1, the cuts crowd among the `cities` cities around this one.
    int cities = 200;
};

/// A tour with a feasible packing that is cheap to test and to change. A "gain" is a rise of the
/// objective. Making, copying or assigning one costs O(cities + items), so keep one and use save()
/// and undo(). `static WorkingSolution walk(env, tour, packing);` lasts through the trajectory.
class COEVO_API WorkingSolution {
public:
    WorkingSolution(FastEnv& env, const Tour& tour, const Packing& packing);
    WorkingSolution(const WorkingSolution& other);
    WorkingSolution& operator=(const WorkingSolution& other);
    ~WorkingSolution();
    /// Starts over from this solution, as the constructor does: saved, and every city awake.
    void assign(const Tour& tour, const Packing& packing);
    /// Starts over from this tour, packed by repack() in whichever direction is better.
    void restart(const Tour& tour);

    // Reading, all O(1).
    const Tour& tour() const;
    const Packing& packing() const;
    double objective() const;
    double length() const;
    double weight() const;  ///< Of all picked items.
    int city_at(int position) const;
    int position_of(int city) const;
    bool picked(int item) const;
    double load_at(int position) const;  ///< On leaving that position.
    double remaining_distance(int position) const;
    /// The rent for carrying one more unit of weight from that position to the end.
    double carry_cost(int position) const;
    /// profit - weight * carry_cost. Picking the item gains at most this, dropping it at most the
    /// negative.
    double item_value(int item) const;
    /// What a unit of capacity is worth; 0 unless the knapsack is the limit. An item belongs in the
    /// packing roughly when item_value(item) > weight * capacity_price().
    double capacity_price();
    /// The mean rent of one edge: the unit for temperatures and slack at any size. 0 if rent() is.
    double edge_cost() const;

    /// How far the cities' positions in `tour` are from these: 0 for the same tour, under 0.1 for
    /// the same coarse order, 1 for unrelated orders and 1.5 for the reverse. O(cities).
    double distance_to(const Tour& tour) const;

    // Making moves. Positions first..last need 1 <= first <= last < num_cities().
    /// 2-opt: reverses positions first..last. reversal(1, num_cities() - 1) turns the tour round.
    TtpMove reversal(int first, int last) const;
    /// Or-opt: takes out first..last, of any length, and puts it behind the city that is now at
    /// position `after`, 0 <= after < num_cities(). Empty if `after` is in first - 1..last.
    TtpMove shift(int first, int last, int after, bool reversed = false) const;
    /// Picks an unpicked item, or drops a picked one.
    TtpMove flip(int item) const;
    /// Flips two items at once: a swap, if one is picked and the other is not.
    TtpMove flip(int item, int other) const;

    // Random route moves at `city` (-1: at any city). They are safe at every size, and may be
    // empty. The first three join near neighbours, which are often far apart in the tour.
    TtpMove random_2opt(int city = -1);
    TtpMove random_or_opt(int max_segment = 3, int city = -1);
    /// Exchanges or reverses two adjacent segments of any length.
    TtpMove random_3opt(int city = -1);
    /// The double-bridge kick: exchanges two adjacent segments of up to max_segment cities each.
    TtpMove random_bridge(int max_segment = 30, int city = -1);
    /// A position, drawn in proportion to the length of the edge that leaves it. Moves that cut
    /// two or three long edges change the order of whole clusters.
    int random_long_edge();
    /// An item that is nearly worth flipping, or -1 if there are no items.
    int random_marginal_item();

    // Testing and applying. A move that would overfill the knapsack counts as empty.
    /// Never below gain(move), and close to it. O(1), about 10 ns.
    double bound(TtpMove move) const;
    /// Exact. O(span), or O(cities) for items.
    double gain(TtpMove move) const;
    /// The change in tour length. O(1).
    double length_change(TtpMove move) const;
    /// Applies the move if it gains more than min_gain. The bound refuses most moves in O(1).
    bool try_move(TtpMove move, double min_gain = 0);
    /// Applies it whatever it gains; false if it is empty. O(span), or O(cities) for items.
    bool apply(TtpMove move);
    /// Flips the item together with marginal items that make room for it or use the room that it
    /// leaves, if all that gains more than min_gain. Unlike flip(), it works on a full knapsack.
    bool try_exchange(int item, double min_gain = 0);

    // Route moves with repacking. A long move almost always loses under the old packing, even when
    // it wins once the items along it are chosen anew.
    /// About what apply_with_repack(move) would gain, on the hopeful side. About 5 ns * span.
    double repack_estimate(TtpMove move);
    /// apply(move), then repack() of the positions that it changed. 20 times the estimate's cost.
    bool apply_with_repack(TtpMove move);
    /// Estimates, applies with repacking, and takes it back unless it gained more than min_gain.
    bool try_with_repack(TtpMove move, double min_gain = 0);

    // The coarse order. These cut the tour into blocks and rate each new order of the blocks with
    // its own best packing, in about 20 ns a block. If they find one, they apply it, repack(), wake
    // the new edges' cities and return true. The objective may have fallen: descend, then judge.
    // They take their prices from the present packing, which should suit the tour.
    /// Anneals the order and directions of the blocks, and takes the best other order that it met.
    /// Each call cuts elsewhere, so many short calls beat one long one. About 1 ms + repack().
    bool reorder(const Reordering& how = {});
    /// Edge assembly crossover (EAX). Tries each cycle of edges in which `donor` differs, joins any
    /// subtours, and takes up to most_cycles that lose less than `slack`. Units as in Reordering.
    /// Quadratic in the edges that differ: 2 ms for 300.
    bool recombine(const Tour& donor, double slack = 0, double hope = 0, int most_cycles = 1000000);

    // Descents. Each returns its gain, which is never negative, and ends early if should_stop().
    /// 2-opt, Or-opt and optionally 3-opt moves towards up to 10 neighbours, on the true objective,
    /// around the cities that are awake, until none is. Every applied move wakes the cities at its
    /// ends, so after a kick this takes microseconds at any size.
    double descend_route(int neighbors = 8, int max_segment = 3, bool three_opt = true);
    /// descend_route() that also tries to flip and exchange the items of each awake city.
    double descend(int neighbors = 8, int max_segment = 3, bool three_opt = true);
    /// descend() with Lin-Kernighan chains of up to `depth` (1 to 12) reversals in place of 2-opt,
    /// every closing judged on the true objective. A chain cuts within `reach` positions of its
    /// start. At depth 3 it takes half the time of descend(), and at 7 about the same.
    double descend_deep(int depth = 6, int reach = 1000000, int max_segment = 3,
                        bool three_opt = false);
    void wake(int city);
    void wake_all();
    /// Chooses all items anew by their value along the tour, and keeps that packing if it is
    /// better. Near the optimum for this tour, however poor the old one. About 100 ns an item.
    double repack();
    /// The same for the items at positions first..last, 0 <= first <= last.
    double repack(int first, int last);
    /// try_exchange() on all items until none gains. At least 20 ns an item.
    double descend_packing();
    /// Re-decides up to 64 of the most marginal items together, by dynamic programming: the finest
    /// packing step. Each call draws a slightly different set. 20 ns an item + 10 to 300 us.
    double solve_marginal_items(int count = 40);

    /// Makes the present solution the one that undo() returns to. Both cost only what has changed.
    void save();
    /// Returns to the last save(), with no city awake.
    void undo();

private:
    friend class SharedInfo;
    friend class ElitePool;
    detail::Search* search_;
};

/// A few good solutions that differ in their coarse order, best first.
class COEVO_API ElitePool {
public:
    struct Member {
        Tour tour;
        Packing packing;
        double objective;
    };
    static constexpr int most_members = 64;

    /// Two solutions are alike if distance_to() is at most min_distance.
    explicit ElitePool(int capacity = 8, double min_distance = 0);
    /// Takes a copy, unless a member that is alike is as good or the pool is full of better ones.
    /// Worse members that are alike leave, and so does the worst of too many. O(size() * cities).
    bool add(const WorkingSolution& solution);
    /// Drops all but the best `count`.
    void keep(int count);
    int size() const { return static_cast<int>(members_.size()); }
    /// Rank 0 is the best. The reference lasts until the pool changes.
    const Member& operator[](int rank) const;

private:
    std::vector<Member> members_;
    int capacity_;
    double min_distance_;
};

#endif

}  // namespace coevo::ttp
