#include "jit/file_view.hpp"

#include <filesystem>

#include "jit/header_names.hpp"

namespace coevo::jit {

namespace fs = std::filesystem;

FileView::FileView() : ProxyFileSystem(llvm::vfs::getRealFileSystem()) {}

void FileView::allow(const std::string& folder, bool own) {
    std::error_code error;
    const fs::path real = fs::canonical(path_on_disk(folder), error);
    if (!error) roots_.push_back({real.string() + "/", own});
}

const FileView::Root* FileView::root_of(const llvm::Twine& path) const {
    std::error_code error;
    const fs::path named = path_on_disk(path.str());
    const fs::path real = fs::canonical(named, error);
    if (error || !fs::is_regular_file(real, error)) return nullptr;
    for (const Root& root : roots_)
        if (real.string().starts_with(root.prefix)) return &root;

    if (real.filename() != named.filename()) return nullptr;
    const std::string link_folder = fs::canonical(named.parent_path(), error).string() + "/";
    for (const Root& root : roots_)
        if (link_folder.starts_with(root.prefix)) return root.own ? nullptr : &root;
    return nullptr;
}

llvm::ErrorOr<llvm::vfs::Status> FileView::status(const llvm::Twine& path) {
    auto found = ProxyFileSystem::status(path_on_disk(path.str()));
    if (!found) return found;
    if (found->isDirectory() || root_of(path))
        return llvm::vfs::Status::copyWithNewName(*found, path);
    return std::make_error_code(std::errc::no_such_file_or_directory);
}

llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> FileView::openFileForRead(const llvm::Twine& path) {
    if (!root_of(path)) return std::make_error_code(std::errc::no_such_file_or_directory);
    read_.insert(path.str());
    return llvm::vfs::File::getWithPath(ProxyFileSystem::openFileForRead(path_on_disk(path.str())),
                                        path);
}

}  // namespace coevo::jit
