#include "tests/tpp/samples.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "env/tpp/generator.hpp"
#include "env/tpp/scorer.hpp"

namespace coevo::tpp::test {
namespace {

Data awkward(Data data, Rng& rng) {
    for (Listing& listing : data.listings)
        if (listing.market == 1) listing.market = 0;
    for (int& demand : data.demand)
        if (rng.below(4) == 0) demand = 0;
    return data;
}

/// Its sums overflow 32 bits, while every cost stays exact in a double.
Data huge(Data data, int quantity_scale, Rng& rng) {
    for (int& distance : data.matrix) distance *= 1'000'000;
    for (int& demand : data.demand) demand *= quantity_scale;
    for (Listing& listing : data.listings) {
        listing.price = rng.below(max_price);
        listing.quantity *= quantity_scale;
    }
    return data;
}

}  // namespace

std::vector<Data> samples(int markets, int products, std::uint64_t seed) {
    const auto make = [&](const char* kind) {
        return generate({markets, seed, 0, kind}, products);
    };
    Rng rng(seed);
    return {make("class2"),
            make("class3"),
            make("class4"),
            make("asymmetric"),
            make("paper"),
            awkward(make("class3"), rng),
            awkward(make("asymmetric"), rng),
            huge(make("class2"), 1, rng),
            huge(make("asymmetric"), 1000, rng)};
}

Tour random_tour(const Data& data, Rng& rng) {
    Tour tour{0};
    const double density = rng.uniform();
    for (int market = 1; market < data.markets; ++market)
        if (rng.uniform() < density) tour.push_back(market);
    std::shuffle(tour.begin() + 1, tour.end(), rng);
    return tour;
}

double plain_cost(const Data& data, const Tour& tour, double penalty) {
    const SolutionData solution{tour, cheapest_purchases(data, tour)};
    Data met = data;
    std::ranges::fill(met.demand, 0);
    for (const Bought& purchase : solution.purchases)
        met.demand[purchase.product] += purchase.quantity;
    const Score result = score(met, solution);
    EXPECT_TRUE(result.feasible) << result.message;
    double shortage = 0;
    for (int product = 0; product < data.products(); ++product)
        shortage += data.demand[product] - met.demand[product];
    return result.objective + shortage * penalty;
}

}  // namespace coevo::tpp::test
