#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace coevo {

/// The bytes of a file. Throws InputError, naming the path and the cause.
std::string read_file(const std::filesystem::path& path);

/// Replaces a file in one step, creating its folder. Throws OutsideError and leaves the old file.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// share/coevo-jit, found from the running binary. It holds include/, prompts/ and data/.
std::filesystem::path resource_dir();

/// coevo-jit under XDG_CACHE_HOME or ~/.cache. It may not exist yet.
std::filesystem::path cache_dir();

}  // namespace coevo
