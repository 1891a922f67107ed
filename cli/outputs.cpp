#include "cli/outputs.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "base/errors.hpp"
#include "base/files.hpp"

namespace coevo::cli {
namespace {

namespace fs = std::filesystem;

// Each of these returns an errno, or 0.

int try_new_file(fs::path folder, std::size_t bytes) {
    std::error_code error;
    while (!fs::exists(fs::symlink_status(folder, error)) && folder.has_relative_path())
        folder = folder.parent_path();
    std::string probe = folder / ".coevo-jit-XXXXXX";
    const int fd = mkostemp(probe.data(), O_CLOEXEC);
    if (fd < 0) return errno;
    unlink(probe.c_str());
    const int cause = posix_fallocate(fd, 0, static_cast<off_t>(bytes));
    close(fd);
    return cause;
}

/// A device that takes nothing refuses an empty write too.
int try_device(const fs::path& device) {
    const int fd = open(device.c_str(), O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0) return errno;
    const int cause = write(fd, "", 0) < 0 ? errno : 0;
    close(fd);
    return cause;
}

int try_writing(const fs::path& file, std::size_t bytes) {
    std::error_code error;
    const fs::file_status target = fs::status(file, error);
    if (error && error != std::errc::no_such_file_or_directory) return error.value();
    if (fs::is_directory(target) || !file.has_filename()) return EISDIR;
    if (fs::is_character_file(target)) return try_device(file);
    // A plain file is replaced by a new one, and anything else is written through.
    if (!fs::is_symlink(file, error) && !fs::is_other(target))
        return try_new_file(file.parent_path(), bytes);
    if (fs::exists(target)) return access(file.c_str(), W_OK) == 0 ? 0 : errno;
    const fs::path linked = file.parent_path() / fs::read_symlink(file);
    return fs::exists(linked.parent_path(), error) ? try_writing(linked, bytes) : ENOENT;
}

}  // namespace

void check_output(const NamedFile& output, std::size_t bytes) {
    if (output.path.empty()) return;
    const int cause = try_writing(fs::absolute(output.path), bytes);
    if (cause == 0) return;
    if (cause == EISDIR) throw InputError(output.path + " is a folder; name a file");
    const std::string message =
        fmt::format("cannot write {}: {}; name another place with {}", output.path,
                    std::generic_category().message(cause), output.role);
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO)
        throw OutsideError(message);
    throw InputError(message);
}

void check_distinct(const NamedFile& output, const std::vector<NamedFile>& others) {
    std::error_code error;
    if (output.path.empty() || fs::is_other(output.path, error)) return;
    const auto place = [&](const std::string& path) {
        return fs::weakly_canonical(fs::absolute(path), error);
    };
    for (const NamedFile& other : others)
        if (!other.path.empty() && place(other.path) == place(output.path) && !error)
            throw InputError(fmt::format("{} is {} itself; name another file with {}", output.path,
                                         other.role, output.role));
}

std::optional<std::string> rescue(const std::string& path, std::string_view bytes) {
    std::error_code absent;
    std::string folder = fs::temp_directory_path(absent) / "coevo-jit-XXXXXX";
    if (absent || mkdtemp(folder.data()) == nullptr) return std::nullopt;
    const std::string file = folder / fs::path(path).filename();
    try {
        write_file(file, bytes);
    } catch (const OutsideError&) {
        rmdir(folder.c_str());
        return std::nullopt;
    }
    return file;
}

}  // namespace coevo::cli
