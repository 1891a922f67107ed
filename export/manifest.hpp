#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "engine/pair.hpp"
#include "export/destination.hpp"

namespace coevo::exporting {

/// Adds manifest.json, which lists `content`. `objective` is what the pair reached on `task`.
void add_manifest(FolderContent& content, const engine::Pair& pair, const std::string& cpu,
                  const TrajectoryTask& task, double objective);

/// The files that an export wrote in `folder`; none if it holds no manifest of ours.
std::set<std::string> exported_files(const std::filesystem::path& folder);

}  // namespace coevo::exporting
