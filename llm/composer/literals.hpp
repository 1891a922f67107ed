#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "llm/composer/dice.hpp"

namespace coevo::llm {

/// Any C++ source with one or two of its numbers changed; nothing when it has none to change.
std::optional<std::string> vary_literals(std::string_view source, Dice& dice);

}  // namespace coevo::llm
