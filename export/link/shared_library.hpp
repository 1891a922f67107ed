#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "jit/toolchain.hpp"

namespace coevo::jit {

/// What goes into a shared library that needs only the C and C++ runtimes.
struct SharedLibrary {
    std::string name;                  ///< Its SONAME: "libcoevo_ttp.so".
    std::vector<std::string> objects;  ///< Object::bytes
    std::filesystem::path archive;     ///< Position-independent code, taken as it is needed.
    /// Each becomes the symbols _binary_KEY_start and _binary_KEY_end around its bytes.
    std::map<std::string, std::string> embedded;
    /// All that the library shows: each name, and the symbol of an object or the archive behind it.
    std::map<std::string, std::string> exports;
};

/// The library's bytes, from lld in a forked child. `scratch` is a folder of the caller's own for
/// the linker's files. Throws OutsideError and Interrupted.
std::string link_shared_library(const SharedLibrary& library, const std::filesystem::path& scratch,
                                const Toolchain& tools = toolchain());

}  // namespace coevo::jit
