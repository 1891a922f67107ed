#pragma once

#include <coevo/tpp.hpp>
#include <cstdint>
#include <vector>

#include "env/tpp/data.hpp"
#include "env/tpp/search/lanes.hpp"

namespace coevo::tpp::kernel {

/// An instance as the search wants it. For one thread: neighbour lists are sorted on first use.
class Model {
public:
    /// `data` keeps the limits of data.hpp, and its supply meets its demand.
    explicit Model(const Data& data, InstructionSet set = best_instruction_set());
    Model(const Model&) = delete;
    Model& operator=(const Model&) = delete;

    /// It refers to this model.
    FastEnv make_env() const { return FastEnv(*this); }

    const int* distances_from(int market) const { return &distances_[market * markets]; }
    int distance(int from, int to) const { return distances_[from * markets + to]; }
    const std::vector<int>& neighbors(int market) const {
        if (neighbors_[market].empty()) sort_neighbors(market);
        return neighbors_[market];
    }
    int supply(int market, int product) const;
    /// Meaningful where supply() is not 0.
    int price(int market, int product) const {
        return catalog.price[market * catalog.blocks + product / lane_count]
            .lanes[product % lane_count];
    }

    const int markets;
    const int products;
    const std::vector<int> demand;
    bool symmetric = true;
    std::vector<std::vector<Offer>> sellers;  ///< By product, cheapest first.
    std::vector<std::vector<Offer>> offers;   ///< By market.
    Catalog catalog;
    PurchaseKernels kernels{};

private:
    int tabulate_distances(const Data& data);
    int list_offers(const Data& data);
    void fill_rows();
    void build_rungs(int block);
    void sort_neighbors(int market) const;

    std::vector<int> distances_;
    mutable std::vector<std::vector<int>> neighbors_;
};

}  // namespace coevo::tpp::kernel
