#include "env/text/tour_line.hpp"

#include <algorithm>
#include <array>

namespace coevo::text {
namespace {

constexpr std::int64_t largest_index = 2'000'000'000;
constexpr std::string_view openers = "[({";
constexpr std::string_view closers = "])}";

bool opens(std::string_view text) {
    return !text.empty() && openers.find(text.front()) != std::string_view::npos;
}

/// The current line without its label; nothing for a title.
std::optional<std::string_view> list_text(const Lines& lines) {
    if (lines.is_numeric() || opens(lines.line())) return lines.line();
    constexpr std::array<std::string_view, 7> labels{
        "TOUR", "ROUTE", "CITIES", "ITEMS", "PACKING", "PACKING_PLAN", "PICKED_ITEMS"};
    const Keyword label = lines.keyword();
    if (label.key.empty() || label.value.empty()) return std::nullopt;
    const char first = label.value.front();
    const bool known = std::ranges::count(labels, label.key) > 0;
    if (first == '[' || (known && (opens(label.value) || (first >= '0' && first <= '9'))))
        return label.value;
    return std::nullopt;
}

void append_numbers(const Lines& lines, std::string_view text, std::vector<std::int64_t>& list) {
    constexpr std::string_view separators = " \t,;";
    for (std::size_t at = text.find_first_not_of(separators); at != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, at);
        list.push_back(lines.integer(text.substr(at, end - at), "an entry of the list",
                                     -largest_index, largest_index));
        at = text.find_first_not_of(separators, end);
    }
}

}  // namespace

bool next_list(Lines& lines) {
    while (lines.next()) {
        if (list_text(lines)) return true;
        if (lines.keyword().key == "EOF") return false;
        // Skipping a list in an unknown spelling would silently change the solution.
        const std::string_view line = lines.line();
        const auto digits =
            std::ranges::count_if(line, [](char c) { return c >= '0' && c <= '9'; });
        const auto letters = std::ranges::count_if(
            line, [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); });
        const bool listing = std::ranges::count(line, ',') > 1 && digits > letters;
        if (listing || (digits > 0 && letters == 0))
            lines.fail("expected a list of numbers such as [1,3,2], but found " + quote(line));
    }
    return false;
}

std::vector<std::int64_t> read_list(Lines& lines) {
    std::string_view text = list_text(lines).value_or(lines.line());
    std::vector<std::int64_t> list;
    if (!opens(text)) {
        append_numbers(lines, text, list);
        return list;
    }
    const int first_line = lines.number();
    const char closer = closers[openers.find(text.front())];
    text.remove_prefix(1);
    while (text.find(closer) == std::string_view::npos) {
        append_numbers(lines, text, list);
        if (!lines.next() || opens(lines.line()))
            lines.fail_at(first_line, std::string("the list has no closing '") + closer +
                                          "'; the file may be cut short");
        text = lines.line();
    }
    const std::size_t end = text.find(closer);
    append_numbers(lines, text.substr(0, end), list);
    if (text.find_first_not_of(" \t,;", end + 1) != std::string_view::npos)
        lines.fail(quote(text.substr(end + 1)) + " follows the list; give each list its own line");
    return list;
}

std::vector<int> read_tour(Lines& lines, int size, bool& zero_based) {
    std::vector<int> tour = read_nodes(lines, size, zero_based);
    if (tour.size() > 1 && tour.front() == tour.back()) tour.pop_back();
    return tour;
}

std::vector<int> read_nodes(Lines& lines, int size, bool& zero_based) {
    if (!next_list(lines)) lines.fail("the file holds no tour; expected a line such as [1,3,2]");
    const std::vector<std::int64_t> list = read_list(lines);
    zero_based = std::ranges::count(list, 0) > 0;
    if (zero_based && std::ranges::count(list, size) > 0)
        lines.fail("the tour holds both 0 and " + std::to_string(size) +
                   ", so it is neither 0-based nor 1-based");
    std::vector<int> tour;
    for (const std::int64_t node : list)
        tour.push_back(static_cast<int>(zero_based ? node : node - 1));
    return tour;
}

std::string write_list(std::span<const int> indices) {
    std::string line = "[";
    for (const int index : indices) {
        if (line.size() > 1) line += ',';
        line += std::to_string(std::int64_t{index} + 1);
    }
    return line + "]\n";
}

}  // namespace coevo::text
