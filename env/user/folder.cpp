#include "env/user/folder.hpp"

#include <set>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/user/manifest.hpp"

namespace coevo::user {
namespace {

namespace fs = std::filesystem;

bool belongs(const fs::path& relative) {
    const fs::path top = *relative.begin();
    return is_header(relative) || relative.extension() == ".grammar" ||
           (relative.extension() == ".cpp" && (top == "seeds" || top == "shipped"));
}

bool stands_apart(const fs::path& folder) {
    std::error_code error;
    return fs::exists(folder / "run.db", error) || fs::exists(folder / manifest_name, error) ||
           fs::exists(folder / "problem" / manifest_name, error);
}

}  // namespace

bool is_header(const fs::path& path) {
    static const std::set<fs::path> extensions{".hpp", ".h", ".hh", ".inc", ".ipp"};
    return extensions.contains(path.extension());
}

std::vector<ProblemFile> problem_files(const fs::path& folder) {
    const Manifest manifest = read_manifest(folder);
    const fs::path& root = manifest.spec.folder;
    std::set<fs::path> paths{manifest_name};
    for (const fs::path& sample : manifest.samples) paths.insert(sample.lexically_relative(root));

    fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied);
    for (; entry != fs::recursive_directory_iterator(); ++entry) {
        const fs::path relative = entry->path().lexically_relative(root);
        if (relative.filename().string().starts_with('.') || stands_apart(entry->path()))
            entry.disable_recursion_pending();
        else if (entry->is_regular_file() && belongs(relative))
            paths.insert(relative);
    }

    std::vector<ProblemFile> files;
    for (const fs::path& path : paths) files.push_back({path.string(), read_file(root / path)});
    return files;
}

void write_problem_files(const fs::path& folder, const std::vector<ProblemFile>& files) {
    for (const ProblemFile& file : files) {
        const fs::path path = fs::path(file.path).lexically_normal();
        if (path.empty() || path.is_absolute() || *path.begin() == "..")
            throw InputError(file.path + " lies outside the problem's folder");
        write_file(folder / path, file.bytes);
    }
}

}  // namespace coevo::user
