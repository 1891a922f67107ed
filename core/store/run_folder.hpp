#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/records.hpp"

// The files of a run folder that are not the record. All but the lock are derived from it.
namespace coevo {

/// Throws InputError when starting a run in `folder` would overwrite something.
void refuse_used_folder(const std::filesystem::path& folder);

/// One process's claim on a run folder, which it creates. The claim ends with the process.
class FolderLock {
public:
    /// Throws InputError while another process holds it.
    explicit FolderLock(const std::filesystem::path& folder);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

private:
    int fd_;
};

/// Replaces best/ as a whole, so that it never mixes two teams.
void write_best(const std::filesystem::path& folder, const std::vector<std::string>& components,
                const Team& team);

void write_history(const std::filesystem::path& folder, const std::vector<GenerationRecord>& all);
void extend_history(const std::filesystem::path& folder, const GenerationRecord& record);

}  // namespace coevo
