#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "base/files.hpp"
#include "core/store/database.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {

inline std::filesystem::path release_1() {
    return source_dir() / "tests/fixtures/release-1";
}

inline std::string copy_of_run(const std::string& name, const TempFolder& folder) {
    std::filesystem::copy(release_1() / "runs" / name, folder / name,
                          std::filesystem::copy_options::recursive);
    return folder / name;
}

/// Every name below a folder, with the bytes of the files.
inline std::map<std::string, std::string> content_of(const std::filesystem::path& folder) {
    std::map<std::string, std::string> content;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder))
        content[entry.path().lexically_relative(folder)] =
            entry.is_directory() ? "" : read_file(entry);
    return content;
}

/// Asks the file itself, without migrating it.
inline std::vector<Row> rows_of(const std::filesystem::path& run, const std::string& sql) {
    return Database(run / "run.db", Database::Mode::read).query(sql);
}

}  // namespace coevo::test
