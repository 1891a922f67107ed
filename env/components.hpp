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

/// The text of a grammar file. A line "@include NAME" adds the rules of that file in the same
/// folder; they follow at the end, after a line "@file NAME". Throws InputError.
std::string read_grammar(const std::filesystem::path& file);

}  // namespace coevo
