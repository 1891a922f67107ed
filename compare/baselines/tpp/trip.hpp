#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "env/tpp/data.hpp"

namespace coevo::baselines::purchaser {

/// Starts at the depot and does not repeat it.
using Route = std::vector<int>;

/// An instance, indexed for the search.
struct Region {
    explicit Region(tpp::Data instance);
    double distance(int from, int to) const {
        return distances[static_cast<std::size_t>(from) * data.markets + to];
    }

    tpp::Data data;
    std::vector<int> distances;
    std::vector<std::vector<tpp::Listing>> by_market;
    std::vector<std::vector<tpp::Listing>> by_product;
    /// For each unit short of demand; more than any detour to buy it could cost.
    double penalty = 0;
};

/// A route with the cheapest purchases along it. Demand that it cannot meet is penalised.
class Trip {
public:
    struct Insertion {
        int position;
        double detour;
    };

    /// The depot alone.
    explicit Trip(const Region& region);

    const Route& route() const { return route_; }
    int size() const { return static_cast<int>(route_.size()); }
    bool visits(int market) const { return visited_[market] != 0; }
    bool feasible() const { return short_products_ == 0; }
    bool is_short(int product) const { return shelves_[product].is_short; }
    double bill() const;
    double cost() const;
    std::vector<tpp::Bought> purchases() const;

    Insertion cheapest_insertion(int market) const;
    /// The travel saved by skipping a position.
    double shortcut(int position) const;
    /// What the purchases would gain from one more market.
    double saving(int market) const;
    /// What the purchases would lose without a visited market, if those flagged in `gone` (by
    /// market; may be empty) have left already. Infinite if some demand would be short.
    double loss(int market, std::span<const std::uint8_t> gone = {}) const;

    void insert(int market, int position);
    void insert(int market) { insert(market, cheapest_insertion(market).position); }
    void remove(int position);
    void assign(const Route& route);

private:
    /// What the visited markets offer of one product.
    struct Shelf {
        std::vector<tpp::Listing> offers;  ///< Cheapest first.
        double cost = 0;
        double dearest_unit = 0;
        bool is_short = false;
    };

    void open(int market);
    void close(int market);
    void reprice(int product);

    const Region& region_;
    Route route_{0};
    std::vector<std::uint8_t> visited_;
    std::vector<Shelf> shelves_;
    int short_products_ = 0;
};

}  // namespace coevo::baselines::purchaser
