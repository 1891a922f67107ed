#pragma once

#include <filesystem>

#include "core/problem.hpp"

namespace coevo {

/// Fills descriptions, seeds, grammars and the shipped pair of a spec whose name and component
/// names are set, from data/NAME/: problem.md, COMPONENT.md, seeds/COMPONENT/*.cpp,
/// COMPONENT.grammar and shipped/.
void load_components(ProblemSpec& spec);

/// Likewise from any folder. What the folder lacks is left as it is.
void load_components(ProblemSpec& spec, const std::filesystem::path& folder);

}  // namespace coevo
