#pragma once

#include <span>

#include "core/evaluator.hpp"

namespace coevo::jit {

/// What an operator declares as `extern "C" const double coevo_values[8][1024];`.
constexpr const char* values_symbol = "coevo_values";

/// Sets what operators in this process read there, by component. The rest stays 0. Their code takes
/// the array for constant, so this is called once, in a new child, before any of it runs.
void set_values(std::span<const Values> values);

}  // namespace coevo::jit
