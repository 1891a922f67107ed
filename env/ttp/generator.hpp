#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/problem.hpp"
#include "env/ttp/data.hpp"

namespace coevo::ttp {

enum class ItemType { bounded_strongly_corr, uncorr_similar_weights, uncorr };

/// The items of Polyakovskiy et al. (2014), dealt in turn to all cities but the first. Their
/// files come from the `state` 0.
std::vector<Data::Item> draw_items(ItemType type, int cities, int per_city, std::uint64_t state);

struct Generated {
    Data data;
    std::string name;
    std::string item_type;
};

/// The kind is "paper", or any of a layout, an item type, `items=N` and `capacity=N`, joined by
/// commas. What it leaves open varies with the index and the seed. Throws InputError.
Generated generate(const GenerateRequest& request);

}  // namespace coevo::ttp
