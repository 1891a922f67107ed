#pragma once

#include <llvm/Support/VirtualFileSystem.h>

#include <set>
#include <string>
#include <vector>

namespace coevo::jit {

/// The disk as the compiler may see it: regular files below a few folders, and nothing else.
/// Links and `..` are resolved before a path is judged. The exception is a header that a system
/// folder holds as a link to a file of the same name, as Debian 13 does with the kernel's.
/// It takes and reports the names of header_names.hpp.
class FileView : public llvm::vfs::ProxyFileSystem {
public:
    FileView();

    /// A folder is `own` if it is ours or the problem's, and not the system's.
    void allow(const std::string& folder, bool own);
    std::vector<std::string> files_read() const { return {read_.begin(), read_.end()}; }

    llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine& path) override;
    bool exists(const llvm::Twine& path) override { return static_cast<bool>(status(path)); }
    llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(
        const llvm::Twine& path) override;

private:
    struct Root {
        std::string prefix;
        bool own;
    };
    const Root* root_of(const llvm::Twine& path) const;

    std::vector<Root> roots_;
    std::set<std::string> read_;
};

}  // namespace coevo::jit
