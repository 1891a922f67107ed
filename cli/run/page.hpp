#pragma once

#include <filesystem>

namespace coevo::cli {

/// Writes report.html in a run folder, also while the run is going.
void write_page(const std::filesystem::path& run_folder);

}  // namespace coevo::cli
