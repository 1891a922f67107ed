#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

struct Edit {
    std::string search;
    std::string replacement;
};

struct EditList {
    std::vector<Edit> edits;
    std::string rest;     ///< The text around them.
    std::string problem;  ///< Set when an edit lacks one of its marker lines.
};

/// The <<<<<<< SEARCH, =======, >>>>>>> REPLACE blocks of a reply.
EditList find_edits(std::string_view text);

/// Applies each edit at the one place in `sources` that it matches, exactly or but for the spaces
/// around lines. Returns why an edit does not apply, or an empty string.
std::string apply_edits(const std::vector<Edit>& edits, std::vector<std::string>& sources);

}  // namespace coevo::llm
