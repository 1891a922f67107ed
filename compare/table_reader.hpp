#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo::compare {

struct TextRow {
    std::vector<std::string> cells;  ///< Without markup, and without empty ones at the end.
    int line = 0;
    bool comment = false;  ///< It began with `#`, as some headings do.
};

struct TextTable {
    std::vector<TextRow> rows;
    char separator = ' ';
};

/// Splits a table from a spreadsheet, Markdown, LaTeX or plain text into cells. Titles and notes
/// stay in as rows. Throws InputError for what is not text.
TextTable split_table(std::string_view bytes, const std::string& file);

/// A number as tables print it, such as `1 856,5*` or `27.5 ± 0.3`, under either decimal mark.
struct Numeral {
    std::optional<double> with_point;
    std::optional<double> with_comma;

    explicit Numeral(std::string_view cell);
    bool valid() const { return with_point || with_comma; }
    bool ambiguous() const { return with_point && with_comma && with_point != with_comma; }
};

/// Whether the cell is empty or says that there is no value, as `-` and `n/a` do.
bool is_blank(std::string_view cell);

/// Whether the row has two cells or more, and a number in one of them.
bool holds_figures(const TextRow& row);

}  // namespace coevo::compare
