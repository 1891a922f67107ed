#include "export/destination.hpp"

#include <fcntl.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <utility>
#include <vector>

#include "base/errors.hpp"
#include "base/files.hpp"

namespace coevo::exporting {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& folder, const std::error_code& cause) {
    throw OutsideError(folder.string() + ": cannot write: " + cause.message());
}

/// Each file waits for the disk, and waits that overlap are served together.
void write_side_by_side(const fs::path& folder, const FolderContent& content) {
    constexpr int writers = 8;
    const auto write_share = [&](int writer) {
        for (int index = 0; const auto& [path, bytes] : content)
            if (index++ % writers == writer) write_file(folder / path, bytes);
    };
    std::vector<std::future<void>> shares;
    shares.reserve(writers);
    for (int writer = 0; writer < writers; ++writer)
        shares.push_back(std::async(std::launch::async, write_share, writer));
    for (std::future<void>& share : shares) share.get();
}

void check_replaceable(const fs::path& folder, const std::string& shown, bool exported) {
    if (!fs::exists(folder)) return;
    if (!fs::is_directory(folder)) throw InputError(shown + " is not a folder");
    if (!exported && !fs::is_empty(folder))
        throw InputError(shown + " is neither empty nor an earlier export; name a new folder");
    if (!fs::current_path().lexically_relative(folder).string().starts_with(".."))
        throw InputError(shown + " would be replaced as a whole; run the command from outside it");
}

}  // namespace

Destination::Destination(const fs::path& folder, std::set<std::string> owned) try
    : owned_(std::move(owned)) {
    if (folder.empty()) throw InputError("the name of the folder is empty");
    folder_ = fs::weakly_canonical(fs::absolute(folder));
    if (!folder_.has_filename()) folder_ = folder_.parent_path();
    check_replaceable(folder_, folder, !owned_.empty());
    fs::create_directories(folder_.parent_path());
    std::string name = folder_.parent_path() / ".coevo-export-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) fail(folder, {errno, std::generic_category()});
    scratch_ = name;
} catch (const fs::filesystem_error& error) {
    fail(folder, error.code());
}

Destination::~Destination() {
    std::error_code ignored;
    if (!scratch_.empty()) fs::remove_all(scratch_, ignored);
}

void Destination::commit(const FolderContent& content, const StopToken& stop) try {
    const fs::path draft = scratch_ / "draft";
    write_side_by_side(draft, content);
    if (fs::exists(folder_)) carry_over(draft);
    stop.throw_if_requested();
    swap_in(draft);
} catch (const fs::filesystem_error& error) {
    fail(folder_, error.code());
}

void Destination::carry_over(const fs::path& draft) const {
    fs::permissions(draft, fs::status(folder_).permissions());
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder_)) {
        const fs::path name = entry.path().lexically_relative(folder_);
        if (owned_.contains(name)) continue;
        if (fs::is_directory(entry.symlink_status())) {
            fs::create_directory(draft / name, entry.path());
            continue;
        }
        if (fs::exists(draft / name))
            throw InputError(entry.path().string() + " would be overwritten; move it away");
        std::error_code no_links;
        fs::create_hard_link(entry.path(), draft / name, no_links);
        if (no_links) fs::copy(entry.path(), draft / name, fs::copy_options::copy_symlinks);
    }
}

void Destination::swap_in(const fs::path& draft) {
    if (!fs::exists(folder_)) return fs::rename(draft, folder_);
    if (::renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, folder_.c_str(), RENAME_EXCHANGE) == 0)
        return;
    // Network file systems cannot exchange, so there the folder is absent for a moment.
    const fs::path old = scratch_ / "old";
    fs::rename(folder_, old);
    std::error_code error;
    fs::rename(draft, folder_, error);
    if (!error) return;
    const fs::path scratch = std::exchange(scratch_, {});  // Kept, unless the old folder is back.
    fs::rename(old, folder_);
    scratch_ = scratch;
    fail(folder_, error);
}

}  // namespace coevo::exporting
