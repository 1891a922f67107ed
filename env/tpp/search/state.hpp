#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "env/tpp/search/route.hpp"

namespace coevo::tpp::kernel {

/// Markets that wait to be looked at, each at most once, the latest first.
class MarketQueue {
public:
    explicit MarketQueue(int markets) : listed_(markets) {}

    bool empty() const { return waiting_.empty(); }
    void push(int market) {
        if (listed_[market] != 0) return;
        listed_[market] = 1;
        waiting_.push_back(market);
    }
    int pop() {
        const int market = waiting_.back();
        waiting_.pop_back();
        listed_[market] = 0;
        return market;
    }
    bool holds(int market) const { return listed_[market] != 0; }

private:
    std::vector<int> waiting_;
    std::vector<std::uint8_t> listed_;
};

/// What commit() keeps and undo() brings back.
struct Snapshot {
    Route route;
    Holdings holdings;
    MarketQueue order_queue;   ///< For improve_tour.
    MarketQueue market_queue;  ///< For improve.

    std::int64_t copy_work() const;
};

/// Answers about one market, each valid while its stamp is the state's.
struct Memo {
    static constexpr int width = 7;

    std::uint64_t saving_stamp = 0;
    std::uint64_t insertion_stamp = 0;
    std::uint64_t near_stamp = 0;
    std::int64_t saving = 0;
    Insertion insertion;
    int near_count = 0;
    std::array<int, width> near{};
};

/// What is behind a WorkingSolution. Arguments are not checked.
struct State {
    /// `tour` starts at the depot and repeats no market.
    State(const Model& instance, Rng& random, const Tour& tour);

    const Route& route() const { return now.route; }
    std::int64_t cost() const { return now.route.length() + now.holdings.cost; }
    bool feasible() const { return now.holdings.shortage == 0; }

    /// What the market saves in purchases, whether it is visited or not.
    std::int64_t saving(int market) const;
    Insertion insertion(int market) const;
    /// The nearest visited markets.
    std::span<const int> near_visited(int market) const;

    std::int64_t add_delta(int market) const { return insertion(market).detour - saving(market); }
    std::int64_t drop_delta(int market) const;
    std::int64_t swap_travel_delta(int out, int in) const;
    std::int64_t swap_purchase_delta(int out, int in) const;
    std::int64_t drop_run_delta(int first, int count) const;

    void insert(int market, int after);
    void add(int market) { insert(market, insertion(market).after); }
    void drop_run(int first, int count);
    void drop(int market) { drop_run(route().position(market), 1); }
    void reverse(int first, int last);
    void rotate(int first, int middle, int end);
    /// Takes another order of the same markets.
    void reorder(const Tour& tour);
    /// Adds many markets at the cost of one rebuild.
    void add_all(std::span<const int> markets);

    void commit();
    void undo();
    void unlock_all();
    void wake(int market);

    const Model* model;
    Rng* rng;
    Snapshot now;
    Snapshot committed;
    MarketQueue locked;

private:
    void wake_leg(int position);

    std::uint64_t set_stamp_ = 1;
    std::uint64_t order_stamp_ = 1;
    mutable std::vector<Memo> memos_;
    mutable Holdings trial_holdings_;
    mutable std::vector<int> trial_markets_;
};

// The descents of WorkingSolution.
void improve_tour(State& state);
void optimize_tour(State& state, int kicks);
void repair(State& state, double noise);
void improve(State& state, int breadth);
void improve_all(State& state, int breadth);

}  // namespace coevo::tpp::kernel
