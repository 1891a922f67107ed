#include "jit/header_names.hpp"

#include <optional>

#include "base/files.hpp"
#include "jit/toolchain.hpp"

namespace coevo::jit {
namespace {

namespace fs = std::filesystem;

constexpr const char* own_root = "/coevo-headers/";
constexpr const char* system_root = "/coevo-system/";

struct Folder {
    std::string name;
    std::string path;
};

fs::path real_path(const fs::path& path) {
    std::error_code error;
    const fs::path real = fs::canonical(path, error);
    return error ? path : real;
}

const std::vector<Folder>& folders() {
    static const std::vector<Folder> all = [] {
        std::vector<Folder> found;
        for (const fs::path& folder : toolchain().headers) {
            // The rule on includes tells the C++ library's headers by this part of their names.
            const bool cxx = (folder / "").string().find("/c++/") != std::string::npos;
            found.push_back(
                {system_root + std::to_string(found.size()) + (cxx ? "/c++" : ""), folder});
        }
        for (const std::string own : {"include", "jit"})
            found.push_back({own_root + own, real_path(resource_dir() / own)});
        return found;
    }();
    return all;
}

/// What follows `folder` in `path`, if that is the folder or lies in it.
std::optional<std::string> below(const std::string& folder, const std::string& path) {
    if (path != folder && !path.starts_with(folder + "/")) return std::nullopt;
    return path.substr(folder.size());
}

}  // namespace

fs::path header_name(const fs::path& path) {
    fs::path real = real_path(path);
    for (const Folder& folder : folders())
        if (const auto rest = below(folder.path, real); rest && !is_system_header(folder.name))
            return folder.name + *rest;
    return real;
}

std::vector<std::string> system_header_folders() {
    std::vector<std::string> names;
    for (const Folder& folder : folders())
        if (is_system_header(folder.name)) names.push_back(folder.name);
    return names;
}

bool is_system_header(const std::string& name) {
    return name.starts_with(system_root);
}

std::string path_on_disk(const std::string& name) {
    if (!is_system_header(name) && !name.starts_with(own_root)) return name;
    for (const Folder& folder : folders())
        if (const auto rest = below(folder.name, name)) return folder.path + *rest;
    return name;
}

}  // namespace coevo::jit
