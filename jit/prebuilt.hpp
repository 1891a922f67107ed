#pragma once

#include <array>
#include <filesystem>
#include <string>

// What the build compiles ahead, so that a first command need not: a cache that is installed with
// the program and only read.
namespace coevo::jit {

/// The levels of x86-64 that objects are built for, highest first.
constexpr std::array<const char*, 2> prebuilt_cpus{"x86-64-v3", "x86-64"};

/// In the place of Folders::cache.
inline std::filesystem::path prebuilt_dir(const std::filesystem::path& resources) {
    return resources / "prebuilt";
}

/// The CPU whose prebuilt objects serve for Options::cpu: for "native", the highest level that
/// this machine runs. Results and counted work are the same for every CPU.
std::string prebuilt_cpu(const std::string& cpu);

}  // namespace coevo::jit
