#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/problem.hpp"

namespace coevo::user {

constexpr const char* manifest_name = "problem.toml";

struct Manifest {
    ProblemSpec spec;
    /// Instance files that stand in for a generator; empty when the header has one.
    std::vector<std::filesystem::path> samples;
};

/// Reads a problem's manifest, seeds and grammars. Throws InputError as "file:line: cause".
Manifest read_manifest(const std::filesystem::path& folder);

}  // namespace coevo::user
