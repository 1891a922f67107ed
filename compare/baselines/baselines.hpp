#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "core/problem.hpp"

namespace coevo::baselines {

/// The share of the budget that is spent. A baseline returns soon after it reaches 1.
using Progress = std::function<double()>;

/// A classic solver for one built-in problem. It uses no global state and none of the FastEnv
/// kernels, and returns a feasible solution however small the budget.
struct Baseline {
    std::string_view name;
    std::string_view problem;
    Solution (*solve)(const Instance& instance, std::uint64_t seed, const Progress& progress);
};

std::span<const Baseline> all();

/// Null when there is none of that name.
const Baseline* find(std::string_view name);

}  // namespace coevo::baselines
