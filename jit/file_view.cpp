#include "jit/file_view.hpp"

#include <filesystem>

namespace coevo::jit {

namespace fs = std::filesystem;

FileView::FileView() : ProxyFileSystem(llvm::vfs::getRealFileSystem()) {}

void FileView::allow(const std::string& folder, bool tracked) {
    std::error_code error;
    const fs::path real = fs::canonical(folder, error);
    if (!error) roots_.push_back({real.string() + "/", tracked});
}

const FileView::Root* FileView::root_of(const llvm::Twine& path) const {
    std::error_code error;
    const fs::path named = path.str();
    const fs::path real = fs::canonical(named, error);
    if (error || !fs::is_regular_file(real, error)) return nullptr;
    for (const Root& root : roots_)
        if (real.string().starts_with(root.prefix)) return &root;

    if (real.filename() != named.filename()) return nullptr;
    const std::string link_folder = fs::canonical(named.parent_path(), error).string() + "/";
    for (const Root& root : roots_)
        if (link_folder.starts_with(root.prefix)) return root.tracked ? nullptr : &root;
    return nullptr;
}

llvm::ErrorOr<llvm::vfs::Status> FileView::status(const llvm::Twine& path) {
    auto found = ProxyFileSystem::status(path);
    if (!found || found->isDirectory() || root_of(path)) return found;
    return std::make_error_code(std::errc::no_such_file_or_directory);
}

llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> FileView::openFileForRead(const llvm::Twine& path) {
    const Root* root = root_of(path);
    if (!root) return std::make_error_code(std::errc::no_such_file_or_directory);
    if (root->tracked) read_.insert(path.str());
    return ProxyFileSystem::openFileForRead(path);
}

}  // namespace coevo::jit
