#include "tests/support/folders.hpp"

#include <cstdlib>
#include <stdexcept>

#include "base/files.hpp"

namespace coevo::test {

namespace fs = std::filesystem;

TempFolder::TempFolder() {
    std::string pattern = fs::temp_directory_path() / "coevo-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("mkdtemp failed");
    path_ = pattern;
}

TempFolder::~TempFolder() {
    std::error_code ignored;
    for (fs::recursive_directory_iterator at(path_, ignored), end; at != end; at.increment(ignored))
        if (fs::is_directory(at->symlink_status(ignored)))
            fs::permissions(*at, fs::perms::owner_all, fs::perm_options::add, ignored);
    fs::remove_all(path_, ignored);
}

std::string TempFolder::write(const std::string& name, std::string_view bytes) const {
    write_file(path_ / name, bytes);
    return path_ / name;
}

fs::path source_dir() {
    return COEVO_SOURCE_DIR;
}
fs::path binary_dir() {
    return COEVO_BINARY_DIR;
}
fs::path benchmark_files() {
    const char* const folder = std::getenv("COEVO_BENCHMARK_FILES");
    return folder != nullptr ? folder : "";
}

std::string missing_benchmark_files(std::initializer_list<const char*> paths) {
    for (const char* path : paths)
        if (benchmark_files().empty() || !fs::exists(benchmark_files() / path))
            return std::string("$COEVO_BENCHMARK_FILES/") + path +
                   " is absent; see docs/benchmark-files.md";
    return "";
}

}  // namespace coevo::test
