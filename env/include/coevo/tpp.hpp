#pragma once

#include <coevo/runtime.hpp>
#include <utility>
#include <vector>

// The Traveling Purchaser Problem. The objective, travel plus purchases, is MINIMISED.
// Indices are 0-based and market 0 is the depot. An index out of range ends the search with a
// fault. Distances, prices and costs are whole numbers, so they compare exactly.
namespace coevo::tpp {

namespace kernel {
class Model;
struct State;
}  // namespace kernel

/// The visited markets in order. It starts at 0, repeats no market and returns to 0 implicitly.
using Tour = std::vector<int>;

struct Purchase {
    int market;
    int quantity;
    bool operator==(const Purchase&) const = default;
};

/// plan[product] says where that product is bought. The plans that an operator is given or gets
/// from a tool list the cheapest purchase first.
using Plan = std::vector<std::vector<Purchase>>;

struct Offer {
    int market;
    int product;
    int price;     ///< Of one unit; may be 0.
    int quantity;  ///< 1..demand(product): supply beyond the demand is left out.
};

/// What an operator tells the evaluator and its partner.
struct SharedInformation {
    /// Offers a whole solution: this tour with its cheapest purchases. The latest 16 of a call
    /// count. This is how a purchase operator changes the tour.
    COEVO_API void suggest(const Tour& tour);

    // Suggestions. After each call the evaluator tries the last 16 of each list on the current
    // solution, keeps every one that is feasible and better, and empties the lists.
    std::vector<Tour> candidate_tours;              ///< What suggest() fills.
    std::vector<int> add_markets;                   ///< Each is inserted at its cheapest place.
    std::vector<int> drop_markets;                  ///< Each is removed.
    std::vector<std::pair<int, int>> swap_markets;  ///< {visited market, its replacement}

    // Notes for the partner. They last from call to call, and ARE EMPTY until an operator fills
    // them, so check their size before reading.
    Tour walk;                           ///< Where a search stands that both operators continue.
    std::vector<double> market_scores;   ///< By market; higher means more worth visiting.
    std::vector<double> product_scores;  ///< By product; higher means more worth buying elsewhere.
};

/// The instance and the paper's tools. Pass it by reference.
class COEVO_API FastEnv : public SearchEnv {
public:
    FastEnv(const FastEnv&) = delete;
    FastEnv& operator=(const FastEnv&) = delete;

    SharedInformation shared;

    /// The depot counts. It can be as low as 1.
    int num_markets() const { return markets_; }
    /// It can be 0.
    int num_products() const { return products_; }
    /// May be asymmetric, and may break the triangle inequality.
    double distance(int from, int to) const {
        check_range("distance(): from", from, 0, markets_ - 1);
        check_range("distance(): to", to, 0, markets_ - 1);
        return distances_[from * markets_ + to];
    }
    /// All other markets, the depot among them, nearest first.
    const std::vector<int>& neighbors(int market) const;
    /// Whether distance(a, b) == distance(b, a) everywhere.
    bool symmetric() const;
    /// Whether no demand is above 1, so that each product is bought at one market.
    bool unit_demand() const;

    int demand(int product) const;
    /// Of one unit; infinity where the product is not sold or has no demand.
    double price(int market, int product) const;
    /// How much can be bought there, at most the demand; 0 where it is not sold.
    int supply(int market, int product) const;
    /// Who sells the product, cheapest first. Empty if it has no demand.
    const std::vector<Offer>& sellers(int product) const;
    /// What the market sells. May be empty.
    const std::vector<Offer>& offers(int market) const;
    /// What the tools add to a cost for each unit of unmet demand. It is more than any detour and
    /// price together, so adding a seller of a missing product always lowers the cost.
    double shortage_penalty() const;

#ifndef COEVO_NO_TOOLS
    // These start from scratch and take microseconds. In a loop, use WorkingSolution.

    /// The objective, with the penalty for unmet demand. Infinity if the tour is malformed or the
    /// plan buys at an unvisited market, beyond a supply or beyond a demand.
    double evaluate(const Tour& tour, const Plan& plan) const;
    /// The same with the tour's cheapest purchases.
    double evaluate(const Tour& tour) const;
    /// The cheapest plan for these markets: no plan is better. It buys what it can if they cannot
    /// meet the demand.
    Plan greedy_purchase(const Tour& tour) const;
    /// By market: the objective without it minus the objective with it. A visited market below 0
    /// is worth dropping, an unvisited one above 0 worth adding. The depot's value is infinity.
    std::vector<double> city_value_analysis(const Tour& tour) const;
    /// The objective (not its change) of the tour without this market, bought cheapest.
    double drop_city_eval(const Tour& tour, int market) const;
#endif

private:
    friend class kernel::Model;
    friend class WorkingSolution;
    explicit FastEnv(const kernel::Model& model);

    const kernel::Model& model_;
    const int* distances_;
    int markets_;
    int products_;
};

#ifndef COEVO_NO_TOOLS

/// A tour whose purchases are always the cheapest for its markets, with fast exact move tests.
/// It may be short of some demand; cost() and every delta then include the shortage penalty.
/// Building one takes microseconds and assigning one to another much less. It may be `static`,
/// to continue a search in the next call.
///
///     WorkingSolution s(env, tour);
///     double kept = s.cost();
///     while (!env.should_stop()) {
///         s.drop_run(1 + env.rng.below(s.size() - 1), 3);  // kick
///         s.repair(0.5);
///         s.improve();
///         if (s.feasible() && s.cost() <= kept) { kept = s.cost(); s.commit(); } else s.undo();
///     }
///     return s.tour();
class COEVO_API WorkingSolution {
public:
    /// Repeated markets are left out, and the depot is put first.
    WorkingSolution(FastEnv& env, const Tour& tour);
    WorkingSolution(const WorkingSolution& other);
    WorkingSolution& operator=(const WorkingSolution& other);
    ~WorkingSolution();

    /// Changes with every move: copy it before looping over it to drop or add markets.
    const Tour& tour() const;
    /// The cheapest purchases for tour(). Takes microseconds.
    Plan plan() const;
    /// Visited markets, the depot included.
    int size() const;
    /// The market at a position. Any position is valid: it wraps around, so at(size()) is 0.
    int at(int position) const;
    /// The position of a market; -1 if it is not visited.
    int position(int market) const;
    bool visited(int market) const;
    /// A random visited market other than the depot; 0 if there is none.
    int random_visited() const;
    /// A random unvisited market; 0 if there is none. Moves ignore market 0.
    int random_unvisited() const;

    /// travel_cost() + purchase_cost() + shortage() * env.shortage_penalty()
    double cost() const;
    double travel_cost() const;
    double purchase_cost() const;
    /// Units of demand that the visited markets cannot meet.
    int shortage() const;
    /// The same for one product.
    int missing(int product) const;
    bool feasible() const;

    // Moves. X_delta is the exact change in cost() that X would make: NEGATIVE IS BETTER. A test
    // takes some tens of nanoseconds and a move a few times that. A move that makes no sense
    // (adding a visited market, dropping the depot or an unvisited one, positions that do not
    // fit) has a delta of infinity, changes nothing and returns false.

    /// Inserts an unvisited MARKET at its cheapest place.
    double add_delta(int market) const;
    bool add(int market);
    /// Inserts it right after a POSITION, 0..size()-1.
    double insert_delta(int market, int after) const;
    bool insert(int market, int after);
    /// Removes a visited MARKET.
    double drop_delta(int market) const;
    bool drop(int market);
    /// drop(out), then add(in).
    double swap_delta(int out, int in) const;
    bool swap(int out, int in);
    /// Removes the markets at `count` POSITIONS from `first` >= 1 on, or up to the tour's end.
    double drop_run_delta(int first, int count) const;
    bool drop_run(int first, int count);
    /// Reverses POSITIONS first..last, 1 <= first <= last < size().
    double two_opt_delta(int first, int last) const;
    bool two_opt(int first, int last);
    /// Moves the markets at `count` POSITIONS from `first` >= 1 on to right after the one now at
    /// position `after`, which lies outside them. A long run makes a double-bridge kick.
    double or_opt_delta(int first, int count, int after, bool reversed = false) const;
    bool or_opt(int first, int count, int after, bool reversed = false);

    // The two parts of a market's add_delta or drop_delta, whichever applies to it; 0 for the
    // depot.

    /// The travel that visiting it costs, or would cost at its cheapest place. May be negative.
    double detour(int market) const;
    /// What visiting it saves, or would save, in purchases and penalty. Never negative.
    double saving(int market) const;

    /// Makes this the state that undo() returns to, as the constructor does. Unlocks all markets.
    void commit();
    /// Returns to the last commit. Unlocks all markets. Both are about as cheap as a move.
    void undo();
    /// Stops repair() and the descents from adding or dropping this market, so that they cannot
    /// simply take back a kick. The moves above ignore locks.
    void lock(int market);
    void unlock_all();

    /// Adds markets until the solution is feasible, each time the one with the least cost for each
    /// missing unit that it supplies; locked ones only if it must. Each detour counts up to
    /// 1 + `noise` times, at random: 0 is greedy, 1 varied, 5 wild.
    void repair(double noise = 0);

    // Descents. They never raise cost(), return whether they lowered it, and end early once
    // env.should_stop(). The first two look only around what has changed since they last ran
    // (everywhere in a new WorkingSolution), so after a small kick they take microseconds.

    /// The order alone: 2-opt, Or-opt and the other 3-opt moves between near markets.
    bool improve_tour();
    /// improve_tour(), drops, and adds and swaps of the `breadth` unvisited markets nearest to
    /// each changed place. Does not ensure feasibility: repair() first.
    bool improve(int breadth = 5);
    /// The same everywhere, until no add or drop of any market helps. Several times slower, but
    /// it sees that a change here can make a market far away useful or useless.
    bool improve_all(int breadth = 5);
    /// The order alone, by chained Lin-Kernighan (iterated 3-opt if distances are asymmetric).
    /// About size() kicks give a nearly optimal order, at some microseconds each.
    bool optimize_tour(int kicks);

private:
    kernel::State* state_;
};

#endif

}  // namespace coevo::tpp
