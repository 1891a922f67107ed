#include "base/cpp_tokens.hpp"

#include <algorithm>
#include <array>

namespace coevo {
namespace {

using View = std::string_view;

/// Longest first.
constexpr std::array<View, 26> long_operators{
    "<=>", "<<=", ">>=", "->*", "...", "::", "->", "++", "--", "<<", ">>", "<=", ">=",
    "==",  "!=",  "&&",  "||",  "+=",  "-=", "*=", "/=", "%=", "&=", "|=", "^=", ".*"};

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// Bytes beyond ASCII count as letters, since identifiers may be UTF-8.
bool in_word(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
}

std::size_t length_through(View rest, View closer, std::size_t from) {
    const std::size_t at = rest.find(closer, from);
    return at == View::npos ? rest.size() : at + closer.size();
}

std::size_t line_length(View rest) {
    std::size_t end = rest.find('\n');
    while (end != View::npos &&
           (rest.substr(0, end).ends_with('\\') || rest.substr(0, end).ends_with("\\\r")))
        end = rest.find('\n', end + 1);
    return std::min(end, rest.size());
}

/// An unclosed literal ends with its line.
std::size_t quoted_length(View rest, std::size_t quote) {
    std::size_t at = quote + 1;
    while (at < rest.size() && rest[at] != rest[quote] && rest[at] != '\n')
        at += rest[at] == '\\' ? 2 : 1;
    return std::min(at + 1, rest.size());
}

/// The length of the literal whose prefix, such as u8 or R, ends at `quote`; 0 if there is none.
std::size_t literal_length(View rest, std::size_t quote) {
    if (quote >= rest.size() || (rest[quote] != '"' && rest[quote] != '\'')) return 0;
    View prefix = rest.substr(0, quote);
    const bool raw = prefix.ends_with('R') && rest[quote] == '"';
    if (raw) prefix.remove_suffix(1);
    if (!prefix.empty() && prefix != "u8" && prefix != "u" && prefix != "U" && prefix != "L")
        return 0;
    constexpr std::size_t longest_delimiter = 16;
    const std::size_t open = rest.substr(0, quote + longest_delimiter + 2).find('(');
    if (!raw || open == View::npos) return quoted_length(rest, quote);
    const std::string closer = ")" + std::string(rest.substr(quote + 1, open - quote - 1)) + '"';
    return length_through(rest, closer, open);
}

std::size_t number_length(View rest) {
    std::size_t at = 1;
    for (; at < rest.size(); ++at) {
        const char c = rest[at];
        const bool sign = (c == '+' || c == '-') && View("eEpP").find(rest[at - 1]) != View::npos;
        const bool separator = c == '\'' && at + 1 < rest.size() && in_word(rest[at + 1]);
        if (!in_word(c) && c != '.' && !separator && !sign) break;
    }
    return at;
}

CppToken first_token(View rest) {
    if (rest.starts_with("//")) return {CppToken::comment, rest.substr(0, line_length(rest))};
    if (rest.starts_with("/*"))
        return {CppToken::comment, rest.substr(0, length_through(rest, "*/", 2))};
    if (rest[0] == '#') return {CppToken::directive, rest.substr(0, line_length(rest))};
    if (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1])))
        return {CppToken::number, rest.substr(0, number_length(rest))};
    const auto word =
        static_cast<std::size_t>(std::ranges::find_if_not(rest, in_word) - rest.begin());
    if (const std::size_t length = literal_length(rest, word))
        return {CppToken::literal, rest.substr(0, length)};
    if (word > 0) return {CppToken::word, rest.substr(0, word)};
    for (const View known : long_operators)
        if (rest.starts_with(known)) return {CppToken::punctuation, rest.substr(0, known.size())};
    return {CppToken::punctuation, rest.substr(0, 1)};
}

}  // namespace

std::vector<CppToken> cpp_tokens(View source) {
    std::vector<CppToken> tokens;
    while (true) {
        const std::size_t start = source.find_first_not_of(" \t\r\n\f\v");
        if (start == View::npos) return tokens;
        tokens.push_back(first_token(source.substr(start)));
        source.remove_prefix(start + tokens.back().text.size());
    }
}

}  // namespace coevo
