#pragma once

#include <filesystem>

namespace coevo::cli {

/// Writes the report of a run that has finished or stopped at a limit, and prints its result,
/// where its files are and what to type next.
void conclude(const std::filesystem::path& folder, bool json);

}  // namespace coevo::cli
