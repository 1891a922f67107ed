#pragma once

#include <string_view>
#include <vector>

#include "core/problem.hpp"
#include "core/trajectory.hpp"

namespace coevo {

const std::vector<ProblemPtr>& builtin_problems();

/// Null when no built-in problem has that name.
ProblemPtr builtin_problem(std::string_view name);

/// Null when no built-in problem has that name. Reads no file.
TrajectoryEntry builtin_trajectory(std::string_view name);

}  // namespace coevo
