#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "env/ttp/data.hpp"

namespace coevo::ttp {

constexpr int max_cities = 1'000'000;
constexpr int max_items = 10'000'000;
constexpr double max_coordinate = 1e9;
constexpr double max_weight = 1e12;
/// Of all items together, and of the knapsack: below 2^53, so that every load is exact.
constexpr double max_total_weight = 9e15;
/// Of a profit, the renting ratio and a speed.
constexpr double max_magnitude = 1e15;
constexpr double lowest_speed = 1e-9;

/// Whether the bytes look like a .ttp file, sound or damaged.
bool looks_like_instance(std::string_view bytes);

/// Throws InputError as "file:line: cause". Appends what the user should know to `warnings`.
Data read_instance(std::string_view bytes, const std::string& file,
                   std::vector<std::string>& warnings);

/// A .ttp file that read_instance turns back into equal data.
std::string write_instance(const Data& data, const std::string& name,
                           const std::string& item_type = "unknown");

}  // namespace coevo::ttp
