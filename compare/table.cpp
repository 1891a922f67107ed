#include "compare/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace coevo::compare {
namespace {

using Escape = std::string (*)(const std::string&);
using Grid = std::vector<std::vector<std::string>>;

std::string one_line(const std::string& text) {
    std::string line = printable(text);
    std::ranges::replace_if(line, [](char c) { return c == '\n' || c == '\t'; }, ' ');
    return line;
}

std::string csv_text(const std::string& text) {
    std::string field = one_line(text);
    // A spreadsheet would take these for the start of a formula.
    const std::size_t start = field.find_first_not_of(' ');
    if (start != std::string::npos && field.find_first_of("=+-@") == start) field.insert(0, "'");
    if (field.find_first_of(",;\"") == std::string::npos) return field;
    std::string quoted = "\"";
    for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

std::string markdown_text(const std::string& text) {
    const std::string line = one_line(text);
    std::string escaped;
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char c = line[at];
        const bool link =
            (c == ':' && line.compare(at, 3, "://") == 0) || (c == '.' && escaped.ends_with("www"));
        if (c == '<')
            escaped += "&lt;";
        else if (c == '>')
            escaped += "&gt;";
        else if (c == '&')
            escaped += "&amp;";
        else if (link || std::string_view("\\`*_[]|~$#!@").find(c) != std::string_view::npos)
            escaped += {'\\', c};
        else
            escaped += c;
    }
    return escaped;
}

std::string latex_text(const std::string& text) {
    std::string escaped;
    for (const char c : one_line(text)) {
        if (c == '\\')
            escaped += "\\textbackslash{}";
        else if (c == '~')
            escaped += "\\textasciitilde{}";
        else if (c == '^')
            escaped += "\\textasciicircum{}";
        else if (c == '<')
            escaped += "\\textless{}";
        else if (c == '>')
            escaped += "\\textgreater{}";
        else if (c == '|')
            escaped += "\\textbar{}";
        else if (std::string_view("&%$#_{}").find(c) != std::string_view::npos)
            escaped += {'\\', c};
        // After the \\ of the row above, [ and * would be its arguments; -- would be a dash.
        else if (c == '[' || c == '*' || c == '`' || (c == '-' && escaped.ends_with('-')))
            escaped += {'{', c, '}'};
        else
            escaped += c;
    }
    return escaped;
}

std::string rounded(const Figure& figure) {
    if (!figure.value) return "-";
    if (figure.significant) return fmt::format("{:.{}g}", *figure.value, figure.decimals);
    const bool vanishes = std::abs(*figure.value) < 0.5 * std::pow(10, -figure.decimals);
    return fmt::format("{:.{}f}", vanishes ? 0 : *figure.value, figure.decimals);
}

/// The heading and the rows, for people to read.
Grid spell_out(const Table& table, Escape escape) {
    Grid grid(1);
    for (std::string column : table.columns) {
        if (column.ends_with("_percent")) column.replace(column.size() - 7, 7, "%");
        std::ranges::replace(column, '_', ' ');
        grid[0].push_back(escape(column));
    }
    for (const auto& row : table.rows) {
        grid.emplace_back();
        for (const Cell& cell : row) {
            const auto* figure = std::get_if<Figure>(&cell);
            grid.back().push_back(figure ? rounded(*figure) : escape(std::get<std::string>(cell)));
        }
    }
    return grid;
}

bool is_numeric(const Table& table, std::size_t column) {
    return !table.rows.empty() && std::holds_alternative<Figure>(table.rows[0][column]);
}

std::string join(const std::vector<std::string>& cells, std::string_view separator) {
    std::string line;
    for (const std::string& cell : cells) {
        if (&cell != cells.data()) line += separator;
        line += cell;
    }
    return line;
}

}  // namespace

std::string to_text(const Table& table) {
    Grid grid = spell_out(table, one_line);
    const auto width = [](const std::string& cell) {
        return std::ranges::count_if(cell, [](char c) { return (c & 0xC0) != 0x80; });
    };
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        std::ptrdiff_t widest = 0;
        for (const auto& row : grid) widest = std::max(widest, width(row[column]));
        for (auto& row : grid)
            row[column].insert(is_numeric(table, column) ? 0 : row[column].size(),
                               widest - width(row[column]), ' ');
    }
    std::string text = one_line(table.caption) + '\n';
    for (const auto& row : grid) {
        const std::string line = "  " + join(row, "  ");
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return text;
}

std::string to_csv(const Table& table) {
    std::string text = join(table.columns, ",") + '\n';
    for (const auto& row : table.rows) {
        std::vector<std::string> fields;
        for (const Cell& cell : row) {
            if (const auto* figure = std::get_if<Figure>(&cell))
                fields.push_back(figure->value ? fmt::format("{}", *figure->value) : "");
            else
                fields.push_back(csv_text(std::get<std::string>(cell)));
        }
        text += join(fields, ",") + '\n';
    }
    return text;
}

std::string to_markdown(const Table& table) {
    Grid grid = spell_out(table, markdown_text);
    std::vector<std::string> rule;
    for (std::size_t column = 0; column < table.columns.size(); ++column)
        rule.emplace_back(is_numeric(table, column) ? "---:" : "---");
    grid.insert(grid.begin() + 1, rule);
    std::string text = markdown_text(table.caption) + "\n\n";
    for (const auto& row : grid) text += "| " + join(row, " | ") + " |\n";
    return text;
}

std::string to_latex(const Table& table) {
    const Grid grid = spell_out(table, latex_text);
    std::string text = "% " + latex_text(table.caption) + "\n\\begin{tabular}{";
    for (std::size_t column = 0; column < table.columns.size(); ++column)
        text += is_numeric(table, column) ? 'r' : 'l';
    text += "}\n\\hline\n";
    for (const auto& row : grid)
        text += join(row, " & ") + (&row == grid.data() ? " \\\\\n\\hline\n" : " \\\\\n");
    return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace coevo::compare
