#pragma once

#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

namespace coevo::user {

struct ProblemFile {
    std::string path;  ///< Relative to the problem's folder.
    std::string bytes;

    auto fields() { return std::tie(path, bytes); }
};

/// Whether a problem's header may include this file.
bool is_header(const std::filesystem::path& path);

/// What makes up the problem in `folder`, sorted by path: manifest, headers, grammars, seeds,
/// shipped operators and samples. Runs and other problems inside the folder are left out.
std::vector<ProblemFile> problem_files(const std::filesystem::path& folder);

/// Throws InputError for a path that leads out of `folder`.
void write_problem_files(const std::filesystem::path& folder,
                         const std::vector<ProblemFile>& files);

}  // namespace coevo::user
