#include "compare/table_reader.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <ranges>
#include <utility>

#include "base/errors.hpp"
#include "env/text/lines.hpp"

namespace coevo::compare {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view digits = "0123456789";
constexpr std::string_view plus_minus = "\xC2\xB1";

std::string_view trimmed(std::string_view text, std::string_view edge = " \t") {
    text.remove_prefix(std::min(text.find_first_not_of(edge), text.size()));
    return text.substr(0, text.find_last_not_of(edge) + 1);
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

/// Takes `{...}`, `(...)` or `[...]` off the front and returns what it held.
std::string_view take_group(std::string_view& text, char opener, char closer) {
    if (!text.starts_with(opener)) return {};
    std::size_t end = 0;
    for (int depth = 0; end < text.size(); ++end)
        if ((depth += int{text[end] == opener} - int{text[end] == closer}) == 0) break;
    const std::string_view inside = text.substr(1, end - 1);
    text.remove_prefix(std::min(end + 1, text.size()));
    return inside;
}

/// The text of a row of a `tabular`. A \multicolumn becomes as many cells as it spans.
std::string without_latex(std::string_view rest) {
    std::string plain;
    std::size_t spanned = 0;
    while (!rest.empty() && rest[0] != '%') {
        const char c = rest[0];
        rest.remove_prefix(1);
        if (c == '&') {
            plain.append(1 + std::exchange(spanned, 0), '&');
        } else if (c == '^') {
            const std::string_view raised = take_group(rest, '{', '}');
            if (raised == "*" || raised == "\\ast") plain += '*';
        } else if (c != '\\') {
            if (c != '{' && c != '}' && c != '$') plain += c == '~' ? ' ' : c;
        } else if (!rest.empty() && std::isalpha(static_cast<unsigned char>(rest[0])) == 0) {
            if (rest[0] == '\\') break;
            if (std::string_view("_%#").find(rest[0]) != npos) plain += rest[0];
            rest.remove_prefix(1);
        } else {
            const auto letter = [](unsigned char each) { return std::isalpha(each) != 0; };
            const std::string name(rest.begin(), std::ranges::find_if_not(rest, letter));
            rest.remove_prefix(name.size());
            if (name == "pm") plain += plus_minus;
            if (name == "begin" || name == "caption") return {};
            if (name == "multicolumn") {
                const double span = text::parse_real(take_group(rest, '{', '}')).value_or(1);
                spanned = static_cast<std::size_t>(std::clamp(span, 1.0, 100.0)) - 1;
            }
            if (name == "multirow") take_group(rest, '{', '}');
            if (name == "cmidrule") take_group(rest, '(', ')');
            for (const char* drops : {"multicolumn", "multirow", "cmidrule", "cline", "cite", "end",
                                      "footnote", "tnote", "cellcolor", "rowcolor", "textcolor"})
                if (name == drops) take_group(rest, '{', '}');
        }
    }
    return plain;
}

std::string without_markdown(std::string_view line) {
    line = trimmed(line);
    if (line.starts_with('|')) line.remove_prefix(1);
    std::string plain(line);
    for (const char* mark : {"**", "`", "\\"}) replace_all(plain, mark, "");
    return plain;
}

TextRow split_row(std::string line, int number, char separator) {
    if (separator == '&') line = without_latex(line);
    if (separator == '|') line = without_markdown(line);
    if (separator == ' ') std::ranges::replace(line, '\t', ' ');
    TextRow row{{""}, number, trimmed(line).starts_with('#')};
    bool quoted = false;
    for (const char c : line) {
        if (c == '"')
            quoted = !quoted;
        else if (c != separator || quoted)
            row.cells.back() += c;
        else if (separator != ' ' || !row.cells.back().empty())
            row.cells.emplace_back();
    }
    for (std::string& cell : row.cells) cell = std::string(trimmed(cell));
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    return row;
}

struct NumberedLine {
    std::string text;
    int number;
};

/// Without empty lines and rules. A cell in quotes may go on over the next two lines.
std::vector<NumberedLine> lines_of(const std::string& text) {
    std::vector<std::string_view> raw;
    for (const auto line : std::views::split(text, '\n'))
        raw.emplace_back(line.begin(), line.end());
    std::vector<NumberedLine> lines;
    for (std::size_t at = 0; at < raw.size() && trimmed(raw[at]) != "EOF"; ++at) {
        NumberedLine line{std::string(raw[at]), static_cast<int>(at) + 1};
        std::string joined = line.text;
        const auto open = [&] { return std::ranges::count(joined, '"') % 2 == 1; };
        std::size_t last = at;
        while (open() && last < at + 2 && last + 1 < raw.size()) (joined += ' ') += raw[++last];
        if (!open()) {
            line.text = joined;
            at = last;
        }
        if (line.text.find_first_not_of(" \t-=+|:_,;") != npos) lines.push_back(std::move(line));
    }
    return lines;
}

/// Whether some comma is neither a decimal mark nor between thousands.
bool commas_separate(const NumberedLine& line) {
    const auto digit = [&](std::size_t at) {
        return at < line.text.size() && digits.find(line.text[at]) != npos;
    };
    for (std::size_t at = line.text.find(','); at != npos; at = line.text.find(',', at + 1))
        if (!digit(at - 1) || !digit(at + 1) || trimmed(line.text).find_first_of(" \t") == npos)
            return true;
    return false;
}

/// `1<group>234<mark>5` as a number. Groups must be of three digits.
std::optional<double> with_mark(std::string_view text, char mark) {
    const std::size_t end = std::min(text.find(mark), text.find_first_of("eE"));
    std::string whole(text.substr(0, end));
    std::string rest(end == npos ? "" : text.substr(end));
    if (rest.find(mark == '.' ? ',' : '.') != npos) return std::nullopt;
    if (rest.starts_with(mark)) rest[0] = '.';
    const std::size_t lead = whole.find_first_of(digits);
    const std::size_t first = whole.find_first_of(".,' ");
    if (first != npos) {
        const char group = whole[first];
        if (text.find_first_of("eE") != npos || lead > first || first - lead > 3 ||
            whole[lead] == '0' || (whole.size() - first) % 4 != 0)
            return std::nullopt;
        for (std::size_t at = first; at < whole.size(); ++at)
            if ((whole[at] == group) != ((at - first) % 4 == 0)) return std::nullopt;
        std::erase(whole, group);
    }
    return text::parse_real(whole + rest);
}

}  // namespace

TextTable split_table(std::string_view bytes, const std::string& file) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw InputError(file + " is a spreadsheet's own file; save the sheet as CSV");
    const std::vector<NumberedLine> lines = lines_of(text::plain_text(bytes, file));
    std::vector<std::pair<TextTable, std::ptrdiff_t>> splits;
    std::ptrdiff_t most = 0;
    for (const char separator : {'\t', '|', '&', ';', ',', ' '}) {
        if (separator == ',' && std::ranges::none_of(lines, commas_separate)) continue;
        TextTable table{.separator = separator};
        for (const auto& [text, number] : lines)
            if (TextRow row = split_row(text, number, separator); !row.cells.empty())
                table.rows.push_back(std::move(row));
        // A title can be split by anything, so only rows with numbers count in full.
        std::ptrdiff_t score = 0;
        for (const TextRow& row : table.rows)
            if (!row.comment && row.cells.size() > 1)
                score += holds_figures(row) ? 2 : int{separator != ' '};
        most = std::max(most, score);
        splits.emplace_back(std::move(table), score);
    }
    const auto plausible = [&](const auto& split) { return 2 * split.second > most; };
    const auto chosen = std::ranges::find_if(splits, plausible);
    return std::move((chosen == splits.end() ? splits.back() : *chosen).first);
}

Numeral::Numeral(std::string_view cell) {
    std::string text(cell.substr(0, std::min(cell.find(plus_minus), cell.find("+/-"))));
    if (text.ends_with(')') || text.ends_with(']'))
        text.erase(std::min(text.size(), text.find_first_of("([")));
    // Daggers, a thin space, a typographic apostrophe and an en dash.
    for (const auto& [from, to] : {std::pair{"\xE2\x80\xA0", ""},
                                   {"\xE2\x80\xA1", ""},
                                   {"\xE2\x80\x89", " "},
                                   {"\xE2\x80\x99", "'"},
                                   {"\xE2\x80\x93", "-"}})
        replace_all(text, from, to);
    const std::string_view bare = trimmed(text, " *'=");
    with_point = with_mark(bare, '.');
    with_comma = with_mark(bare, ',');
}

bool is_blank(std::string_view cell) {
    constexpr std::array<std::string_view, 12> words{
        "NA",   "N/A",     "#N/A", "N.A.", "NAN",          "NULL",
        "NONE", "UNKNOWN", "OPEN", "#NV",  "\xE2\x80\x93", "\xE2\x80\x94"};
    return cell.find_first_not_of("-*?./ ") == npos ||
           std::ranges::count(words, text::canonical(cell)) > 0;
}

bool holds_figures(const TextRow& row) {
    const auto numeric = [](const std::string& cell) { return Numeral(cell).valid(); };
    return row.cells.size() > 1 && std::ranges::any_of(row.cells, numeric);
}

}  // namespace coevo::compare
