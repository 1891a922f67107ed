#pragma once

#include <filesystem>
#include <string>
#include <vector>

// The compiler knows our headers and the system's by names that are the same wherever they are
// installed. So no key, object or precompiled header holds a path of the machine that made it.
namespace coevo::jit {

/// The name of a file or folder among the program's resources. Any other keeps its real path.
std::filesystem::path header_name(const std::filesystem::path& path);

/// The names of the toolchain's header folders, in the order in which they are searched.
std::vector<std::string> system_header_folders();

bool is_system_header(const std::string& name);

/// Where a name leads on this machine.
std::string path_on_disk(const std::string& name);

}  // namespace coevo::jit
