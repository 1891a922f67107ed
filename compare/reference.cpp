#include "compare/reference.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <vector>

#include "env/text/lines.hpp"

namespace coevo::compare {
namespace {

struct Row {
    std::vector<std::string> cells;
    int line;
    char separator;
};

std::vector<std::string> split(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : line) {
        if (c == '"')
            quoted = !quoted;
        else if (c != separator || quoted)
            cells.back() += c;
        else if (separator != ' ' || !cells.back().empty())
            cells.emplace_back();
    }
    for (std::string& cell : cells) {
        cell.erase(0, cell.find_first_not_of(' '));
        cell.erase(cell.find_last_not_of(' ') + 1);
    }
    while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
    return cells;
}

/// The rows from the heading on. Lines above it that lack the separator are titles.
std::vector<Row> read_rows(text::Lines& lines) {
    std::vector<std::pair<std::string_view, int>> all;
    while (lines.next() && lines.line() != "EOF") all.emplace_back(lines.line(), lines.number());
    char separator = ' ';
    std::ptrdiff_t most = 0;
    for (const char candidate : {'\t', ';', ','}) {
        const auto count = std::ranges::count_if(
            all, [&](const auto& line) { return line.first.find(candidate) != std::string::npos; });
        if (count <= most) continue;
        most = count;
        separator = candidate;
    }
    std::vector<Row> rows;
    for (const auto& [line, number] : all)
        if (Row row{split(line, separator), number, separator};
            !rows.empty() || row.cells.size() > 1)
            rows.push_back(std::move(row));
    if (rows.empty()) lines.fail("expected rows of an instance's name and its value");
    return rows;
}

bool holds_number(const Row& row, std::size_t column) {
    return column < row.cells.size() && text::parse_real(row.cells[column]).has_value();
}

/// Takes the heading off the rows, or numbers the columns if there is none.
Row take_heading(const text::Lines& lines, std::vector<Row>& rows) {
    Row heading = rows.front();
    if (holds_number(heading, 1)) {
        for (std::size_t k = 0; k < heading.cells.size(); ++k)
            heading.cells[k] = std::to_string(k + 1);
        return heading;
    }
    rows.erase(rows.begin());
    const auto longer = [&](const Row& row) { return row.cells.size() > heading.cells.size(); };
    // R and pandas leave the column of row names without a name.
    if (!rows.empty() && heading.separator != ',' && std::ranges::all_of(rows, longer))
        heading.cells.insert(heading.cells.begin(), "");
    if (const auto row = std::ranges::find_if(rows, longer); row != rows.end())
        lines.fail_at(row->line, "the row has more cells than the heading");
    return heading;
}

/// The first of the names that the heading holds.
std::optional<std::size_t> find_column(const Row& heading,
                                       std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names)
        for (std::size_t k = 0; k < heading.cells.size(); ++k)
            if (text::canonical(heading.cells[k]) == text::canonical(name)) return k;
    return std::nullopt;
}

std::size_t choose_column(const text::Lines& lines, const Row& heading,
                          const std::vector<Row>& rows, const std::string& wanted) {
    if (!wanted.empty()) {
        if (const auto found = find_column(heading, {wanted})) return *found;
        std::string names;
        for (const std::string& name : heading.cells) names += " " + text::quote(name);
        lines.fail_at(heading.line, "there is no column " + text::quote(wanted) + ", only" + names);
    }
    if (const auto usual = find_column(heading, {"optimum", "best_known", "best_published",
                                                 "reference", "best", "value", "objective"}))
        return *usual;
    for (std::size_t k = 1; k < heading.cells.size(); ++k)
        if (std::ranges::any_of(rows, [&](const Row& row) { return holds_number(row, k); }))
            return k;
    lines.fail_at(heading.line, "no column holds numbers");
}

}  // namespace

std::optional<double> Reference::of(const std::string& file) const {
    const std::filesystem::path path(file);
    for (const std::string name : {path, path.filename(), path.stem()})
        if (const auto found = values.find(name); found != values.end()) return found->second;
    return std::nullopt;
}

Reference read_reference(std::string_view bytes, const std::string& file,
                         const std::string& column) {
    text::Lines lines(bytes, file);
    std::vector<Row> rows = read_rows(lines);
    const Row heading = take_heading(lines, rows);
    const std::size_t key = find_column(heading, {"instance", "file", "name"}).value_or(0);
    const std::size_t chosen = choose_column(lines, heading, rows, column);

    constexpr std::array<std::string_view, 4> blanks{"", "-", "NA", "n/a"};
    Reference reference{heading.cells[chosen]};
    for (const auto& [cells, line, separator] : rows) {
        if (std::max(key, chosen) >= cells.size() || std::ranges::count(blanks, cells[chosen]) > 0)
            continue;
        const std::optional<double> value = text::parse_real(cells[chosen]);
        if (!value)
            lines.fail_at(line, text::quote(cells[chosen]) +
                                    " is not a finite number; write a decimal point and no "
                                    "thousands separator");
        if (reference.values.emplace(cells[key], *value).first->second != *value)
            lines.fail_at(line, text::quote(cells[key]) + " already has another value");
    }
    return reference;
}

}  // namespace coevo::compare
