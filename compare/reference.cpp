#include "compare/reference.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/errors.hpp"
#include "compare/headings.hpp"
#include "compare/table_reader.hpp"
#include "env/text/lines.hpp"

namespace coevo::compare {
namespace {

using Cells = std::vector<std::string>;
using text::quote;

const std::string& cell_at(const Cells& cells, std::size_t column) {
    static const std::string none;
    return column < cells.size() ? cells[column] : none;
}

/// Without folder, extension and footnote marks.
std::string loose_name(const std::string& name) {
    std::filesystem::path path = name.substr(name.find_last_of("/\\") + 1);
    if (path.extension().string().find_first_of("0123456789") == std::string::npos)
        path.replace_extension();
    const std::string stem = text::canonical(path.string());
    return stem.substr(0, stem.find_last_not_of("*_") + 1);
}

class ReferenceReader {
public:
    ReferenceReader(std::string_view bytes, const std::string& file)
        : file_(file), table_(split_table(bytes, file)) {}

    Reference read(const std::string& column, const std::string& decimal) {
        take_heading();
        key_ = instance_column();
        join_second_heading();
        check_widths();
        const std::size_t chosen = column.empty() ? usual_column() : named_column(column);
        reference_.column = heading_.cells[chosen];
        // Papers save space by printing the second half of a table beside the first.
        for (std::size_t shift = 0; std::max(key_, chosen) + shift < heading_.cells.size(); ++shift)
            if (heading_.cells[key_ + shift] == heading_.cells[key_] &&
                heading_.cells[chosen + shift] == heading_.cells[chosen])
                read_values(key_ + shift, chosen + shift, decimal);
        return std::move(reference_);
    }

private:
    std::string at(int line, const std::string& text) const {
        return fmt::format("{}:{}: {}", file_, std::max(line, 1), text);
    }
    [[noreturn]] void fail(int line, const std::string& cause) const {
        throw InputError(at(line, cause));
    }

    static bool names_columns(const TextRow& row) {
        const auto usual = [](const std::string& cell) {
            return is_one_of(instance_headings, cell) || is_one_of(value_headings, cell);
        };
        return row.cells.size() > 1 && std::ranges::any_of(row.cells, usual);
    }

    /// The most frequent number of cells in a row with numbers, and of two such the larger.
    std::size_t usual_width() const {
        std::map<std::size_t, int> counts;
        for (const TextRow& row : table_.rows)
            if (!row.comment && holds_figures(row)) ++counts[row.cells.size()];
        if (counts.empty())
            fail(table_.rows.empty() ? 1 : table_.rows.back().line,
                 "expected rows of an instance's name and its value, but no column holds numbers");
        const auto rank = [](const auto& each) { return std::pair(each.second, each.first); };
        return std::ranges::max_element(counts, {}, rank)->first;
    }

    /// Drops the titles and takes the heading off the rows, or numbers the columns without one.
    void take_heading() {
        std::vector<TextRow>& rows = table_.rows;
        const std::size_t width = usual_width();
        if (table_.separator == ' ')
            for (TextRow& row : rows) join_heading_words(row, width);
        const auto fits = [&](const TextRow& row) {
            return table_.separator != ' ' || row.cells.size() <= width;
        };
        const auto is_data = [&](const TextRow& row) {
            return !row.comment && holds_figures(row) && row.cells.size() == width &&
                   !names_columns(row);
        };
        const auto data = std::ranges::find_if(rows, is_data);
        // Of a title and a heading that both have a usual word, the heading is wider or later.
        auto heading = rows.end();
        const auto merit = [&](const TextRow& row) {
            const auto instance = [](const std::string& cell) {
                return is_one_of(instance_headings, cell);
            };
            return std::tuple(std::ranges::any_of(row.cells, instance), names_columns(row),
                              std::min(row.cells.size(), width));
        };
        for (auto row = rows.begin(); row != data; ++row) {
            const bool plain = !row->comment && row->cells.size() > 1 && !holds_figures(*row) &&
                               !is_blank(row->cells.back());
            if ((!plain && !names_columns(*row)) || !fits(*row)) continue;
            if (heading == rows.end() || merit(*row) > merit(*heading)) heading = row;
        }
        if (heading == rows.end()) heading = heading_below_title(data);
        if (heading != rows.end()) {
            heading_ = *heading;
            rows.erase(rows.begin(), heading + 1);
        } else {
            const auto first = std::ranges::find_if(rows, holds_figures);
            heading_.line = first->line;
            rows.erase(rows.begin(), table_.separator == ' ' ? data : first);
            for (const TextRow& row : rows)
                while (heading_.cells.size() < row.cells.size())
                    heading_.cells.push_back(std::to_string(heading_.cells.size() + 1));
        }
        std::erase_if(rows, [&](const TextRow& row) {
            return row.comment || row.cells.size() < 2 || row.cells == heading_.cells;
        });
    }

    /// A title such as "Table 3" or "Results, 2024" looks like a row of data.
    std::vector<TextRow>::iterator heading_below_title(std::vector<TextRow>::iterator data) {
        const auto end = table_.rows.end();
        for (auto row = data; row != end && row - data < 4; ++row)
            if (names_columns(*row) && !holds_figures(*row)) return row;
        return end;
    }

    /// Where spaces separate the cells, "Best known" is still one heading.
    static void join_heading_words(TextRow& row, std::size_t width) {
        Cells& cells = row.cells;
        if (row.comment && cells.size() > width && cells[0] == "#") cells.erase(cells.begin());
        for (std::size_t k = 1; k < cells.size() && cells.size() > width;) {
            const std::string both = cells[k - 1] + ' ' + cells[k];
            if (is_one_of(value_headings, both) || is_one_of(instance_headings, both) ||
                cells[k].starts_with('(')) {
                cells[k - 1] = both;
                cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(k));
            } else {
                ++k;
            }
        }
    }

    /// A second row of headings divides the columns of the first: "Ours" over "best" and "mean".
    void join_second_heading() {
        std::vector<TextRow>& rows = table_.rows;
        if (rows.empty() || holds_figures(rows[0]) || !cell_at(rows[0].cells, key_).empty()) return;
        const Cells& lower = rows[0].cells;
        heading_.cells.resize(std::max(heading_.cells.size(), lower.size()));
        std::string upper;
        for (std::size_t k = 0; k < lower.size(); ++k) {
            std::string& cell = heading_.cells[k];
            if (!cell.empty() || lower[k].empty()) upper = lower[k].empty() ? "" : cell;
            if (!lower[k].empty()) cell = upper.empty() ? lower[k] : upper + ' ' + lower[k];
        }
        rows.erase(rows.begin());
    }

    void check_widths() {
        std::vector<TextRow>& rows = table_.rows;
        // Notes below the table.
        while (!rows.empty() && is_note(rows.back())) rows.pop_back();
        const auto longer = [&](const TextRow& row) {
            return row.cells.size() > heading_.cells.size();
        };
        // R leaves the column of row names without a heading.
        if (!rows.empty() && table_.separator != ',' && std::ranges::all_of(rows, longer)) {
            heading_.cells.insert(heading_.cells.begin(), "");
            key_ = instance_column();
        }
        if (const auto row = std::ranges::find_if(rows, longer); row != rows.end())
            fail(row->line,
                 "the row has more cells than the heading; put a number with a decimal "
                 "comma, or a name with a separator, in quotes");
        const auto shorter = std::ranges::find_if(
            rows, [&](const TextRow& row) { return row.cells.size() < heading_.cells.size(); });
        if (table_.separator == ' ' && shorter != rows.end())
            reference_.warnings.push_back(
                at(shorter->line,
                   "the row has fewer cells than the heading, and the last ones are "
                   "taken to be missing; write - in an empty cell"));
    }

    bool is_note(const TextRow& row) const {
        const std::string& first = row.cells[0];
        return first.starts_with('*') || first.ends_with(':') ||
               (!holds_figures(row) &&
                (table_.separator == ' ' ? row.cells.size() != heading_.cells.size()
                                         : first.find(' ') != std::string::npos));
    }

    std::optional<std::size_t> find_heading(Names names) const {
        for (const std::string_view name : names)
            for (std::size_t k = 0; k < heading_.cells.size(); ++k)
                if (folded(heading_.cells[k]) == name) return k;
        return std::nullopt;
    }

    bool holds_numbers(std::size_t column) const {
        return std::ranges::any_of(table_.rows, [&](const TextRow& row) {
            return Numeral(cell_at(row.cells, column)).valid();
        });
    }

    /// By its heading; else the first, unless that is empty or only numbers the rows.
    std::size_t instance_column() const {
        if (const auto named = find_heading(instance_headings)) return *named;
        const auto holds_names = [&](std::size_t column) {
            return std::ranges::any_of(table_.rows, [&](const TextRow& row) {
                const std::string& cell = cell_at(row.cells, column);
                return holds_figures(row) && !is_blank(cell) && !Numeral(cell).valid();
            });
        };
        for (std::size_t k = 0; k + 1 < heading_.cells.size(); ++k)
            if (holds_names(k)) return k;
        return 0;
    }

    std::size_t named_column(const std::string& wanted) const {
        const Cells& cells = heading_.cells;
        auto found = std::ranges::find(cells, wanted);
        if (found == cells.end())
            found = std::ranges::find(cells, text::canonical(wanted), text::canonical);
        if (found == cells.end()) found = std::ranges::find(cells, folded(wanted), folded);
        if (found != cells.end()) return found - cells.begin();
        for (std::size_t k = 0; k < cells.size(); ++k)
            if (std::to_string(k + 1) == wanted) return k;
        std::string names;
        for (const std::string& name : cells) names += " " + quote(name);
        fail(heading_.line, "there is no column " + quote(wanted) + ", only" + names);
    }

    std::size_t usual_column() {
        const Cells& cells = heading_.cells;
        std::vector<std::size_t> numeric;
        for (std::size_t k = 0; k < cells.size(); ++k) {
            if (k > key_ && !cells[k].empty() && cells[k] == cells[key_]) break;
            if (k != key_ && holds_numbers(k)) numeric.push_back(k);
        }
        const std::optional<std::size_t> usual = find_heading(value_headings);
        if (!usual && numeric.empty()) fail(heading_.line, "no column holds numbers");
        const auto after_names = std::ranges::upper_bound(numeric, key_);
        const std::size_t chosen =
            usual ? *usual : *(after_names == numeric.end() ? numeric.begin() : after_names);
        Cells others;
        for (const std::size_t k : numeric)
            if (k != chosen && (!usual || is_one_of(value_headings, cells[k])))
                others.push_back(cells[k] == cells[chosen] || cells[k].empty()
                                     ? fmt::format("number {}", k + 1)
                                     : quote(cells[k]));
        if (!others.empty())
            reference_.warnings.push_back(
                at(heading_.line,
                   fmt::format("{}, so the column {} is taken and not {}; --column names another",
                               usual ? "several headings are usual ones for known values"
                                     : "no heading is a usual one for known values",
                               quote(cells[chosen]), fmt::join(others, ", "))));
        return chosen;
    }

    /// The decimal marks that the numbers of these columns show beyond doubt.
    std::set<std::string> marks_in(std::size_t first, std::size_t last) const {
        std::set<std::string> marks;
        for (const TextRow& row : table_.rows)
            for (std::size_t k = first; k <= last && k < row.cells.size(); ++k)
                if (const Numeral numeral(row.cells[k]);
                    k != key_ && numeral.with_point.has_value() != numeral.with_comma.has_value())
                    marks.insert(numeral.with_point ? "point" : "comma");
        return marks;
    }

    /// For `1,856` and `1.856`, which are numbers under either mark.
    std::string decimal_mark(std::size_t column) {
        const auto doubtful = std::ranges::find_if(table_.rows, [&](const TextRow& row) {
            return Numeral(cell_at(row.cells, column)).ambiguous();
        });
        if (doubtful == table_.rows.end()) return "";
        if (const auto own = marks_in(column, column); own.size() == 1) return *own.begin();
        const std::string& cell = doubtful->cells[column];
        const Numeral numeral(cell);
        const std::string doubt = fmt::format(
            "{} is {} with a decimal point and {} with a decimal comma; choose with --decimal "
            "point or --decimal comma",
            quote(cell), numeral.with_point.value_or(0), numeral.with_comma.value_or(0));
        const std::set<std::string> marks = marks_in(0, heading_.cells.size());
        if (cell.find(',') != std::string::npos) {
            if (marks.size() != 1) fail(doubtful->line, doubt);
            return *marks.begin();
        }
        if (marks.contains("comma") || (marks.empty() && table_.separator != ','))
            reference_.warnings.push_back(at(doubtful->line, doubt + ". The point is taken"));
        return "point";
    }

    void read_values(std::size_t key, std::size_t column, const std::string& decimal) {
        const std::string mark = decimal.empty() ? decimal_mark(column) : decimal;
        for (const auto& [cells, line, comment] : table_.rows) {
            const std::string& name = cell_at(cells, key);
            const std::string& cell = cell_at(cells, column);
            if (name.empty() || is_blank(cell)) continue;
            const Numeral numeral(cell);
            const bool by_comma = mark.empty() ? !numeral.with_point : mark == "comma";
            const std::optional<double> value = by_comma ? numeral.with_comma : numeral.with_point;
            const bool agrees =
                value && reference_.values.emplace(name, *value).first->second == *value;
            if (agrees || is_one_of(summary_names, name)) continue;
            if (value) fail(line, quote(name) + " already has another value");
            fail(line,
                 fmt::format("{} is not a finite number{}; leave the cell empty if there is none",
                             quote(cell), numeral.valid() ? " with a decimal " + mark : ""));
        }
    }

    const std::string& file_;
    TextTable table_;
    TextRow heading_;
    std::size_t key_ = 0;
    Reference reference_;
};

}  // namespace

std::optional<double> Reference::of(const std::string& file) const {
    const std::filesystem::path path(file);
    for (const std::string name : {path, path.filename(), path.stem()})
        if (const auto found = values.find(name); found != values.end()) return found->second;
    const std::string wanted = loose_name(file);
    std::set<double> found;
    for (const auto& [name, value] : values)
        if (loose_name(name) == wanted) found.insert(value);
    return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
}

Reference read_reference(std::string_view bytes, const std::string& file, const std::string& column,
                         const std::string& decimal) {
    if (!decimal.empty() && decimal != "point" && decimal != "comma")
        throw InputError("--decimal is " + quote(decimal) + ", but must be point or comma");
    return ReferenceReader(bytes, file).read(column, decimal);
}

}  // namespace coevo::compare
