#pragma once

#include <vector>

#include "core/problem.hpp"
#include "core/tuning/family.hpp"

namespace coevo::llm {

/// For each component, all that its grammar derives as one family; empty without a grammar.
/// Throws InputError for a faulty grammar.
std::vector<FamilyForms> grammar_families(const ProblemSpec& problem, bool tools);

/// The composer's operator `source` with other constants, within the grammar's ranges. Empty for
/// code that has no derivation.
FamilyForms derivation_family(const ProblemSpec& problem, int component, const std::string& source);

}  // namespace coevo::llm
