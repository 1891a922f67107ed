#pragma once

#include <coevo/tpp.hpp>
#include <string>
#include <vector>

#include "env/tpp/data.hpp"

namespace coevo::tpp::test {

/// Instances of every generated kind, then awkward ones: products without demand, a depot that
/// sells, markets that sell nothing, and values near the limits.
std::vector<Data> samples(int markets, int products, std::uint64_t seed);

/// A random subset of the markets in random order, from the depot.
Tour random_tour(const Data& data, Rng& rng);

/// By the plain scorer, with `penalty` for each unit that the tour's markets cannot supply.
double plain_cost(const Data& data, const Tour& tour, double penalty);

}  // namespace coevo::tpp::test
