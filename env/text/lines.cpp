#include "env/text/lines.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace coevo::text {
namespace {

bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}
bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
bool is_separator(char c) {
    return is_space(c) || c == ',' || c == ';';
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

/// Word processors and web pages turn spaces and minus signs into look-alikes.
void replace_look_alikes(std::string& text) {
    constexpr std::array<std::pair<std::string_view, char>, 5> look_alikes{{{"\xC2\xA0", ' '},
                                                                            {"\xE2\x80\xAF", ' '},
                                                                            {"\xE3\x80\x80", ' '},
                                                                            {"\xEF\xBB\xBF", ' '},
                                                                            {"\xE2\x88\x92", '-'}}};
    std::size_t kept = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        char c = text[at];
        if (static_cast<unsigned char>(c) >= 0xC2)
            for (const auto& [bytes, plain] : look_alikes)
                if (text.compare(at, bytes.size(), bytes) == 0) {
                    c = plain;
                    at += bytes.size() - 1;
                    break;
                }
        text[kept++] = c;
    }
    text.resize(kept);
}

bool is_skipped(std::string_view line) {
    return std::ranges::all_of(line, is_separator) || line.front() == '#';
}

}  // namespace

Lines::Lines(std::string_view bytes, std::string file)
    : text_(plain_text(bytes, file)), file_(std::move(file)) {}

bool Lines::next() {
    if (held_) {
        held_ = false;
        return !line_.empty();
    }
    while (offset_ < text_.size()) {
        const std::size_t end = std::min(text_.find('\n', offset_), text_.size());
        line_ = trim(std::string_view(text_).substr(offset_, end - offset_));
        offset_ = end + 1;
        ++passed_;
        if (is_skipped(line_)) continue;
        number_ = passed_;
        return true;
    }
    line_ = {};
    return false;
}

std::string_view Lines::peek() const {
    for (std::size_t at = offset_; at < text_.size();) {
        const std::size_t end = std::min(text_.find('\n', at), text_.size());
        const std::string_view line = trim(std::string_view(text_).substr(at, end - at));
        if (!is_skipped(line)) return line;
        at = end + 1;
    }
    return {};
}

bool Lines::unterminated() const {
    return offset_ > text_.size();
}

bool Lines::is_numeric() const {
    if (line_.empty()) return false;
    const char first = line_.front();
    if (is_digit(first)) return true;
    if (first == '-' || first == '+' || first == '.')
        return line_.size() > 1 && (is_digit(line_[1]) || line_[1] == '.');
    const std::string word = canonical(line_.substr(0, line_.find_first_of(" \t,;")));
    return word == "NAN" || word == "INF";
}

Keyword Lines::keyword() const {
    if (line_.empty() || !is_letter(line_.front())) return {{}, line_};
    std::size_t end = 0;
    const auto joins_words = [&](std::size_t at) {
        return line_[at] == '-' && is_letter(line_[at - 1]) && at + 1 < line_.size() &&
               is_letter(line_[at + 1]);
    };
    while (end < line_.size() &&
           (is_letter(line_[end]) || is_space(line_[end]) || line_[end] == '_' || joins_words(end)))
        ++end;
    const bool marked = end < line_.size() && (line_[end] == ':' || line_[end] == '=');
    // Without a colon, a first word with an underscore is the whole key: EDGE_WEIGHT_TYPE EUC_2D.
    const std::size_t first_end = line_.find_first_of(" \t");
    if (!marked && first_end < end && line_.find('_') < first_end &&
        canonical(line_.substr(first_end, end - first_end)) != "SECTION")
        end = first_end;
    std::string_view value = line_.substr(marked ? end + 1 : end);
    while (!value.empty() && is_separator(value.front())) value.remove_prefix(1);
    while (!value.empty() && is_separator(value.back())) value.remove_suffix(1);
    return {canonical(line_.substr(0, end)), value};
}

const std::vector<std::string_view>& Lines::tokens() {
    tokens_.clear();
    for (std::size_t at = 0; at < line_.size(); ++at) {
        const std::size_t start = at;
        while (at < line_.size() && !is_separator(line_[at])) ++at;
        if (at > start) tokens_.push_back(line_.substr(start, at - start));
    }
    return tokens_;
}

std::int64_t Lines::integer(std::string_view token, std::string_view what, std::int64_t low,
                            std::int64_t high) const {
    std::int64_t whole = 0;
    const char* end = token.data() + token.size();
    const auto [stop, error] = std::from_chars(token.data(), end, whole);
    if (error == std::errc() && stop == end && whole >= low && whole <= high) return whole;
    const double value = real(token, what, static_cast<double>(low), static_cast<double>(high));
    if (value != std::floor(value) || std::abs(value) > 0x1p53)
        fail(std::string(what) + " is " + quote(token) + ", but must be a whole number");
    return static_cast<std::int64_t>(value);
}

double Lines::real(std::string_view token, std::string_view what, double low, double high) const {
    const std::optional<double> value = parse_real(token);
    if (value && *value >= low && *value <= high) return *value;
    if (token.empty()) fail(std::string(what) + " has no value");
    const std::string subject = std::string(what) + " is " + quote(token);
    if (!value) {
        const bool comma = token.find(',') != std::string_view::npos;
        fail(subject + ", which is not a finite number" +
             (comma ? "; write a decimal point and no thousands separator" : ""));
    }
    fail(subject + (*value < low ? ", but must be at least " + format_number(low)
                                 : ", but must be at most " + format_number(high)));
}

void Lines::fail_at(int line, const std::string& cause) const {
    throw InputError(file_ + ":" + std::to_string(std::max(line, 1)) + ": " + cause);
}

std::string plain_text(std::string_view bytes, const std::string& file) {
    std::string text = decode_text(bytes, file);
    replace_look_alikes(text);
    return text;
}

std::string canonical(std::string_view words) {
    std::string result;
    bool gap = false;
    for (const char c : words) {
        if (is_space(c) || c == '_' || c == '-') {
            gap = !result.empty();
            continue;
        }
        if (gap) result += '_';
        gap = false;
        result += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    return result;
}

std::string canonical_head(std::string_view bytes) {
    try {
        return canonical(plain_text(bytes.substr(0, 1 << 16), ""));
    } catch (const InputError&) {
        return {};
    }
}

bool names_euclidean(std::string_view type) {
    std::string word = canonical(type);
    std::erase(word, '_');
    if (word.ends_with("2D")) word.resize(word.size() - 2);
    return word == "EUC" || word == "EUCL" || word == "EUCLID" || word == "EUCLIDEAN";
}

std::optional<double> parse_real(std::string_view token) {
    if (token.size() > 1 && token[0] == '+' && token[1] != '-') token.remove_prefix(1);
    double value = 0;
    const char* end = token.data() + token.size();
    const auto [stop, error] = std::from_chars(token.data(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::string format_number(double value) {
    std::array<char, 64> buffer{};
    char* const first = buffer.data();
    char* const last = first + buffer.size();
    const bool whole = value == std::floor(value) && std::abs(value) < 1e17;
    return {first, whole ? std::to_chars(first, last, value, std::chars_format::fixed).ptr
                         : std::to_chars(first, last, value).ptr};
}

std::string quote(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::size_t end = std::min(text.size(), longest);
    while (end > 0 && end < text.size() && (text[end] & 0xC0) == 0x80) --end;
    return "'" + printable(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

}  // namespace coevo::text
