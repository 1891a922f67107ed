#pragma once

#include <string>

#include "core/problem.hpp"

// The general search's texts in data/general/, written out for the component at `index`.
namespace coevo::user {

std::string general_grammar(const Component& component, int index);
SeedOperator general_seed(const Component& component, int index);
/// What a model must know to read the general seed.
std::string general_tools();

}  // namespace coevo::user
