#include "base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "base/descriptor.hpp"
#include "base/errors.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_file = std::size_t{1} << 30;

Descriptor open_file(const fs::path& path, int flags) {
    return Descriptor(open(path.c_str(), flags | O_CLOEXEC, 0666));
}

std::string failure(const fs::path& path, const char* action) {
    const std::string cause = std::generic_category().message(errno);
    return path.string() + ": cannot " + action + ": " + cause;
}

bool write_all(const Descriptor& file, std::string_view bytes) {
    return file.get() >= 0 && coevo::write_all(file.get(), bytes);
}

}  // namespace

std::string read_file(const fs::path& path) {
    const Descriptor file = open_file(path, O_RDONLY);
    if (file.get() < 0 && errno == EMFILE)
        throw OutsideError(failure(path, "read") + "; raise ulimit -n, or lower --jobs");
    if (file.get() < 0 && (errno == ENFILE || errno == ENOMEM))
        throw OutsideError(failure(path, "read"));
    struct stat status{};
    if (file.get() < 0 || fstat(file.get(), &status) != 0) throw InputError(failure(path, "read"));
    const auto refuse_above_limit = [&](std::size_t size) {
        if (size > largest_file) throw InputError(path.string() + ": larger than the 1 GiB limit");
    };
    refuse_above_limit(status.st_size);
    std::string bytes;
    bytes.reserve(status.st_size);
    char buffer[1 << 16];
    while (const ssize_t count = read(file.get(), buffer, sizeof buffer)) {
        if (count < 0 && errno != EINTR) throw InputError(failure(path, "read"));
        if (count > 0) bytes.append(buffer, count);
        refuse_above_limit(bytes.size());
    }
    return bytes;
}

void write_file(const fs::path& path, std::string_view bytes) {
    std::error_code ignored;
    const fs::file_status status = fs::symlink_status(path, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        // A link, a pipe or /dev/stdout is written through; renaming would replace it.
        const Descriptor file = open_file(path, O_WRONLY | O_CREAT | O_TRUNC);
        if (!write_all(file, bytes)) throw OutsideError(failure(path, "write"));
        return;
    }
    fs::create_directories(path.parent_path(), ignored);
    static std::atomic<int> serial{0};
    const fs::path draft = path.parent_path() / ("." + std::to_string(getpid()) + "-" +
                                                 std::to_string(serial++) + ".part");
    const Descriptor file = open_file(draft, O_WRONLY | O_CREAT | O_TRUNC);
    if (write_all(file, bytes) && fsync(file.get()) == 0 &&
        rename(draft.c_str(), path.c_str()) == 0)
        return;
    const std::string message = failure(path, "write");
    unlink(draft.c_str());
    throw OutsideError(message);
}

fs::path resource_dir() {
    static const fs::path found = [] {
        const fs::path beside = fs::read_symlink("/proc/self/exe").parent_path();
        for (const fs::path& root : {beside, beside.parent_path()})
            if (fs::exists(root / "share/coevo-jit/include")) return root / "share/coevo-jit";
        throw OutsideError("share/coevo-jit is neither in " + beside.string() +
                           " nor above it; move the whole installed tree, not the program alone");
    }();
    return found;
}

fs::path cache_dir() {
    const char* cache = std::getenv("XDG_CACHE_HOME");
    if (cache != nullptr && *cache == '/') return fs::path(cache) / "coevo-jit";
    const char* home = std::getenv("HOME");
    if (home != nullptr && *home == '/') return fs::path(home) / ".cache/coevo-jit";
    throw OutsideError("no folder for the cache: set XDG_CACHE_HOME or HOME");
}

}  // namespace coevo
