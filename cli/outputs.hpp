#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The files that a command writes: checked before its work, so that the work is not lost.
namespace coevo::cli {

/// A file and what names it in messages: "--out", or "the instance".
struct NamedFile {
    std::string role;
    std::string path;  ///< Empty when it was not asked for.
};

/// Tries what write_file() will do, with `bytes` of content, and leaves nothing behind. Throws
/// InputError for a file that cannot be written, and OutsideError when there is no room.
void check_output(const NamedFile& output, std::size_t bytes = 1);

/// Throws InputError when writing `output` would replace one of the `others`.
void check_distinct(const NamedFile& output, const std::vector<NamedFile>& others);

/// Keeps what could not be written to `path` in the temporary folder, and says where. Empty if
/// that fails too.
std::optional<std::string> rescue(const std::string& path, std::string_view bytes);

}  // namespace coevo::cli
