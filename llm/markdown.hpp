#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

struct Markdown {
    std::vector<std::string> blocks;      ///< What the code fences hold, however they are spelled.
    std::vector<std::string_view> prose;  ///< The lines outside them; they point into the text.
    bool open = false;                    ///< The text ends inside a fence.
};

Markdown read_markdown(std::string_view text);

/// The text after "Idea:" or the like, however it is decorated; it may be on the next line.
/// `label` is in lower case.
std::string labelled_line(const std::vector<std::string_view>& lines, std::string_view label);

}  // namespace coevo::llm
