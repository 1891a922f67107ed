#pragma once

#include <coevo/ttp.hpp>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "env/tsp/graph.hpp"
#include "env/ttp/data.hpp"

namespace coevo::ttp::detail {

/// An instance, laid out for the kernels.
struct Model {
    /// An item that fits the knapsack, in its city's row.
    struct Offer {
        double profit;
        double weight;
    };
    struct Neighbor {
        int city;
        std::uint32_t distance;
    };

    explicit Model(const Data& data);

    double distance(int a, int b) const {
        if (!matrix.empty()) return matrix[static_cast<std::size_t>(a) * n + b];
        return static_cast<double>(tsp::distance(points[a], points[b], rounding));
    }
    double speed(double load) const { return max_speed - nu * load; }
    /// A pass that jumps about in the instance slows as that outgrows the caches.
    std::int64_t pass_work(std::int64_t steps) const {
        return steps * (n + m > 400'000 ? 3 : n + m > 50'000 ? 2 : 1);
    }
    void charge_pass(std::int64_t steps) const { charge(pass_work(steps)); }
    /// The first `count` candidate edges of a city, shortest first.
    std::span<const Neighbor> near(int city, int count) const {
        return {candidates.data() + static_cast<std::size_t>(city) * width,
                static_cast<std::size_t>(count < width ? count : width)};
    }

    /// Why this is not a tour; empty if it is one.
    std::string tour_fault(const Tour& tour) const;
    /// Why this is not one 0 or 1 an item; empty if it is.
    std::string packing_fault(const Packing& packing) const;
    /// Faults, naming `caller`, unless the tour is valid.
    void require_tour(const char* caller, const Tour& tour) const;
    /// Likewise for a feasible solution.
    void require_solution(const char* caller, const Tour& tour, const Packing& packing) const;
    double weight_of(const Packing& packing) const;
    /// For arguments without faults; -infinity if the packing is too heavy.
    double evaluate(const Tour& tour, const Packing& packing) const;

    int n;
    int m;
    double capacity;
    double min_speed;
    double max_speed;
    double nu;
    double rent;
    double total_profit = 0;
    std::vector<tsp::Point> points;
    tsp::Rounding rounding;
    tsp::Graph graph;
    std::vector<std::uint32_t> matrix;  ///< Empty on all but small instances.
    std::int64_t piece_work;  ///< Of bounding one piece of a move; more without the matrix.
    int width;
    std::vector<Neighbor> candidates;
    std::vector<ItemInfo> items;

    /// City c's offers are row[c]..row[c + 1] - 1, by falling profit / weight.
    std::vector<int> row;
    std::vector<Offer> offers;
    std::vector<int> offered_item;
};

/// The same cycle in the other direction.
Tour turned_round(Tour tour);

/// Infinite for an item without weight.
double profit_ratio(const ItemInfo& item);

}  // namespace coevo::ttp::detail
