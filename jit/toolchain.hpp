#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace coevo::jit {

/// The headers and libraries that this program was built with. Operators share its process and its
/// C++ types, so they get the same ones, whatever other compilers the machine has.
struct Toolchain {
    std::filesystem::path clang;  ///< The name that Clang's driver goes by; it is never started.
    std::filesystem::path clang_resources;
    std::vector<std::filesystem::path> headers;    ///< In the order of search.
    std::vector<std::filesystem::path> libraries;  ///< Likewise.
    std::filesystem::path sysroot;                 ///< Empty for the machine's own C library.
    /// The C++ runtime is not the machine's, so an exported library must carry it.
    bool static_cxx_runtime = false;
    std::string packages;  ///< What to install when a file is missing.
};

/// Reads what cmake/toolchain.cmake recorded: a key and its value on each line.
/// Throws OutsideError.
Toolchain read_toolchain(const std::filesystem::path& file);

/// That of resource_dir() / "toolchain.txt".
const Toolchain& toolchain();

}  // namespace coevo::jit
