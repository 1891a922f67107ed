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

/// Fills descriptions, seeds, grammars and the shipped pair of a spec whose name and component
/// names are set, from data/NAME/: problem.md, COMPONENT.md, seeds/COMPONENT/*.cpp,
/// COMPONENT.grammar and shipped/.
void load_components(ProblemSpec& spec);

/// Likewise from any folder. What the folder lacks is left as it is.
void load_components(ProblemSpec& spec, const std::filesystem::path& folder);

}  // namespace coevo
