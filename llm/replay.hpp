#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// A stand-in for each writer of a stored run, which gives that run's replies with their usage.
/// Throws InputError when the folder holds no run of this problem.
std::vector<std::unique_ptr<Writer>> make_replay(const std::filesystem::path& folder,
                                                 const ProblemSpec& problem);

}  // namespace coevo::llm
