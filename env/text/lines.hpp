#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::text {

/// A line such as `Number of items : 5`, `DIMENSION 5` or `NODE_COORD_SECTION (INDEX, X, Y):`.
struct Keyword {
    /// The leading words in upper case, joined by single underscores: "NUMBER_OF_ITEMS".
    /// Empty when the line does not start with a letter.
    std::string key;
    /// What follows them and a `:` or `=`, trimmed.
    std::string_view value;
};

/// A cursor over the lines of a text file in any common encoding. It skips blank lines and those
/// that start with `#`. Every failure is an InputError of the form "file:line: cause".
///
///     Lines lines(bytes, file);
///     while (lines.next())
///         if (lines.is_numeric()) x = lines.real(lines.tokens()[0], "x", -1e9, 1e9);
///         else if (lines.keyword().key == "EOF") break;
class Lines {
public:
    Lines(std::string_view bytes, std::string file);
    Lines(const Lines&) = delete;
    Lines& operator=(const Lines&) = delete;

    /// Moves to the next line. At the end it is false, and number() stays at the last line.
    bool next();
    /// Makes the next call of next() stay on this line.
    void put_back() { held_ = true; }

    /// The line that next() would move to; empty at the end.
    std::string_view peek() const;

    /// The current line, trimmed.
    std::string_view line() const { return line_; }
    int number() const { return number_; }
    const std::string& file() const { return file_; }
    /// Whether this is the last line and no line end follows it, as in a file that was cut short.
    bool unterminated() const;

    /// Whether the line starts with a digit, sign or point, or with the word nan or inf.
    bool is_numeric() const;
    Keyword keyword() const;
    /// The line split at spaces, tabs, commas and semicolons. Valid until the next call.
    const std::vector<std::string_view>& tokens();

    /// A whole number ("7", "+7", "7.0", "7e2") in low..high; `what` names it in the message.
    std::int64_t integer(std::string_view token, std::string_view what, std::int64_t low,
                         std::int64_t high) const;
    /// A finite number in low..high.
    double real(std::string_view token, std::string_view what, double low, double high) const;

    [[noreturn]] void fail(const std::string& cause) const { fail_at(number_, cause); }
    [[noreturn]] void fail_at(int line, const std::string& cause) const;

private:
    std::string text_;
    std::string file_;
    std::size_t offset_ = 0;
    std::string_view line_;
    int number_ = 0;
    int passed_ = 0;
    bool held_ = false;
    std::vector<std::string_view> tokens_;
};

/// decode_text(), with plain spaces and minus signs in place of their look-alikes.
std::string plain_text(std::string_view bytes, const std::string& file);

/// Upper case, with each run of spaces, tabs, hyphens and underscores as one underscore.
std::string canonical(std::string_view words);

/// canonical() of the first 64 KiB of a file, to search for keywords; empty for binary data.
std::string canonical_head(std::string_view bytes);

/// Whether an EDGE_WEIGHT_TYPE is EUC_2D, or a spelling of it such as EUCL_2D or Euclidean.
bool names_euclidean(std::string_view type);

/// A finite number, or nothing.
std::optional<double> parse_real(std::string_view token);

/// The shortest text that reads back as the same number; whole numbers have no exponent.
std::string format_number(double value);

/// Part of a file in quotes, shortened and safe to print.
std::string quote(std::string_view text);

}  // namespace coevo::text
