#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

struct Edit {
    std::string search;
    std::string replacement;

    bool operator==(const Edit&) const = default;
};

struct EditList {
    std::vector<Edit> edits;
    std::string rest;         ///< The text around them.
    std::string problem;      ///< Set when an edit lacks one of its marker lines.
    bool unfinished = false;  ///< The text ends within an edit.
};

/// The <<<<<<< SEARCH, =======, >>>>>>> REPLACE blocks of a reply, however their markers are
/// spelled, and the hunks of its unified diffs.
EditList find_edits(std::string_view text);

/// Applies each edit at the one place in `sources` that it matches, by lines or else by tokens.
/// Returns why an edit does not apply, or an empty string.
std::string apply_edits(const std::vector<Edit>& edits, std::vector<std::string>& sources);

/// Whether the source already holds what the edit would put into it.
bool is_applied(const Edit& edit, std::string_view source);

}  // namespace coevo::llm
