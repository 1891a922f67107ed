#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace coevo::cli {

constexpr const char* program_summary = "Co-evolve search operators in C++ for coupled problems";

/// The manual page, in roff.
std::string manual_page(const std::vector<Command>& commands);

/// A completion script for bash.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace coevo::cli
