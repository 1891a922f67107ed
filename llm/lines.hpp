#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::llm {

std::string_view trim(std::string_view text);
std::string_view trim_end(std::string_view text);
std::string lower(std::string_view text);

/// The lines of `text` without their LF or CRLF; they point into `text`.
std::vector<std::string_view> split_lines(std::string_view text);
std::vector<std::string> split_words(std::string_view text);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// At most `limit` bytes and an ellipsis, never cut inside a UTF-8 character.
std::string shorten(std::string_view text, std::size_t limit);

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts);
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices);

/// The text from `begin` up to `end`, which point into the same string.
std::string_view between(const char* begin, const char* end);
inline const char* end_of(std::string_view text) {
    return text.data() + text.size();
}

}  // namespace coevo::llm
