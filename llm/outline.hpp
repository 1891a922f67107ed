#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/cpp_tokens.hpp"
#include "core/problem.hpp"

// Just enough reading of C++ to cut and join it. It takes any bytes, and never judges code:
// that is the compiler's job.
namespace coevo::llm {

/// The tokens without comments and #include lines, as one string: equal for equal code.
std::string bare_code(std::string_view source);

/// How often the identifier occurs outside comments and strings.
int count_uses(std::string_view source, std::string_view identifier);
std::string rename(std::string_view source, std::string_view from, std::string_view to);

/// One declaration of a file, namespace or class. The views point into the source.
struct Declaration {
    enum Kind { function, type, scope, access, directive, other };
    Kind kind = other;
    std::string_view name;
    std::string_view whole;  ///< With the comments above it and at the end of its last line.
    std::string_view code;   ///< Without them.
    std::string_view head;   ///< What precedes the body and a constructor's initialisers.
    std::string_view body;   ///< Between the braces of a function, type or scope.
    bool closed = true;      ///< False when the source ends inside it.
};

std::vector<Declaration> outline(std::string_view source);

/// The definition of the component's function: by name, or else the last one whose result and
/// parameters fit. Its kind is `other` when there is none.
Declaration find_operator(std::string_view source, const Component& component);

}  // namespace coevo::llm
