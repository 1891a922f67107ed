#pragma once

#include <string>
#include <vector>

namespace coevo::jit {

/// One error or note from Clang.
struct Remark {
    enum class Origin { source, problem, system };

    bool error = false;
    Origin origin = Origin::system;
    std::string file;
    unsigned line = 0;
    unsigned column = 0;
    std::string message;
    std::string code;  ///< The line that it points at.
};

/// The first few errors, each with its line of code and its most useful notes. An error inside a
/// library's template is placed at the line that used the template. `folders` are cut from paths.
std::string error_report(const std::vector<Remark>& remarks, std::vector<std::string> folders);

}  // namespace coevo::jit
