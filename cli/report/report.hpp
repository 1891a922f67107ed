#pragma once

#include <filesystem>

namespace coevo::cli {

/// Writes report.html in a run folder from its record, also while the run is going.
void write_report(const std::filesystem::path& run_folder);

}  // namespace coevo::cli
