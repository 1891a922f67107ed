#pragma once

#include <string>
#include <vector>

#include "core/problem.hpp"

namespace coevo::llm {

struct Step {
    std::string source;  ///< A whole operator, from any writer.
    int weight = 1;      ///< Times in a row in a sequence; relative odds in a choice.
};

/// Operators of one component joined into one. In a sequence each step works on the result of
/// the one before; in a choice each call draws one step.
struct Composition {
    bool sequence = true;
    std::vector<Step> steps;
};

/// One operator file. A single step of weight 1 is its own source.
std::string join(const Composition& composition, const Component& component);

/// The reverse. A source that join() did not write, or that has been changed, is a single step.
Composition split(const std::string& source, const Component& component);

}  // namespace coevo::llm
