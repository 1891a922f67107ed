#pragma once

#include <filesystem>
#include <initializer_list>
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
/// The folder that COEVO_BENCHMARK_FILES names; empty without it.
std::filesystem::path benchmark_files();
/// Why a test cannot read these paths below benchmark_files(); empty if it can.
std::string missing_benchmark_files(std::initializer_list<const char*> paths);

}  // namespace coevo::test

#define SKIP_WITHOUT_BENCHMARK_FILES(...)                                                          \
    if (const std::string why = coevo::test::missing_benchmark_files({__VA_ARGS__}); !why.empty()) \
    GTEST_SKIP() << why
