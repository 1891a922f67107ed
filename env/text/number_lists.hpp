#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::text {

/// What the words before a list say that it is.
enum class Label {
    none,
    tour,
    choice,  ///< Items or purchases.
    value,   ///< An objective, a time or the like.
};

/// One row of numbers, one innermost pair of brackets, or one TSPLIB section.
struct NumberList {
    std::vector<std::int64_t> numbers;
    int line = 0;
    Label label = Label::none;
    bool closed = false;  ///< Brackets or a section show where it ends.
    bool section = false;
    bool decimal = false;  ///< A number has a point or an exponent.

    /// A row that may be the continuation of the one before it.
    bool bare() const { return !closed && label == Label::none; }
    bool lone_number() const { return bare() && numbers.size() == 1; }
};

/// A line of words.
struct Prose {
    std::string text;
    int line = 0;
};

/// A solution file, as whatever solver printed it, taken apart without knowing its problem.
struct NumberLists {
    std::string file;
    std::vector<NumberList> lists;
    std::vector<Prose> prose;
    std::optional<std::int64_t> dimension;  ///< From a TSPLIB header.
    int last_line = 0;
    int skipped_line = 0;  ///< Of a list of whole numbers that its label called values; else 0.

    /// "file:line: text"
    std::string at(int line, const std::string& text) const;
    [[noreturn]] void fail(int line, const std::string& cause) const;
};

/// Reads rows, TSPLIB sections, and lists as JSON, Python, Java and MATLAB print them. Reported
/// values such as `objective: 27.5` are dropped. Throws InputError.
NumberLists scan_lists(std::string_view bytes, const std::string& file);

/// The runs of letters in upper case, split also where camelCase does.
std::vector<std::string> words_of(std::string_view text);

/// By the last word that tells: "packingPlan" is a choice, and "tour length" a value.
Label label_of(std::string_view text);

}  // namespace coevo::text
