#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace coevo::test {

/// A new folder outside the checkout, removed with its content.
class TempFolder {
public:
    TempFolder();
    ~TempFolder();
    TempFolder(const TempFolder&) = delete;
    TempFolder& operator=(const TempFolder&) = delete;

    const std::filesystem::path& path() const { return path_; }
    std::string operator/(const std::string& name) const { return path_ / name; }
    /// Writes a file in the folder and returns its path.
    std::string write(const std::string& name, std::string_view bytes) const;

private:
    std::filesystem::path path_;
};

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
/// The public benchmark files, in the folder that COEVO_BENCHMARK_FILES names; empty without it.
std::filesystem::path shared_data();

}  // namespace coevo::test

#define SKIP_WITHOUT_SHARED_DATA()                            \
    if (!std::filesystem::exists(coevo::test::shared_data())) \
    GTEST_SKIP() << "COEVO_BENCHMARK_FILES names no folder; see docs/benchmark-files.md"
