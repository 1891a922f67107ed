#pragma once

#include <string>
#include <string_view>
#include <vector>

// Reading C++ without a compiler. Both functions take any bytes and never judge code.
namespace coevo {

struct CppToken {
    /// A `literal` is a string or a character, with its prefix. A `directive` is a whole
    /// preprocessor line, with its continuations.
    enum Kind { word, number, literal, punctuation, comment, directive } kind;
    std::string_view text;  ///< Points into the source.
};

/// Operators of several characters are one token, so ">>" may close two template argument lists.
/// A number holds its separators, exponent and suffix, but no sign before it.
std::vector<CppToken> cpp_tokens(std::string_view source);

/// Equal for sources that differ only in comments, layout, #include lines and the names that they
/// declare themselves. A name whose declaration is not recognised is compared as it is spelled.
std::string code_shape(std::string_view source);

}  // namespace coevo
