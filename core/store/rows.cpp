#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/store/tables.hpp"

// Members to SQLite values and back. A list is text, with one item a line or, for numbers, a word.
namespace coevo {
namespace {

template <class Item>
constexpr char separator = std::is_same_v<Item, std::string> ? '\n' : ' ';

template <class Plain>
Value encode(const Plain& value) {
    if constexpr (std::is_integral_v<Plain>)
        return std::int64_t{value};
    else
        return value;
}

template <class Item>
Value encode(const std::vector<Item>& items) {
    std::string text;
    for (const Item& item : items) {
        std::string word = fmt::format("{}", item);
        std::ranges::replace(word, '\n', ' ');
        text += word + separator<Item>;
    }
    if (!text.empty()) text.pop_back();
    return text;
}

Value encode(const std::vector<Interval>& intervals) {
    std::vector<double> numbers;
    for (const auto& [mean, low, high] : intervals)
        numbers.insert(numbers.end(), {mean, low, high});
    return encode(numbers);
}

Value encode(const Interval& interval) {
    return encode(std::vector{interval});
}

template <class Plain>
Value encode(const std::optional<Plain>& value) {
    return value ? encode(*value) : Value();
}

template <class Plain>
bool decode(Value& value, Plain& member) {
    using Stored = std::conditional_t<std::is_integral_v<Plain>, std::int64_t, Plain>;
    auto* stored = std::get_if<Stored>(&value);
    if (stored != nullptr) member = static_cast<Plain>(std::move(*stored));
    return stored != nullptr;
}

template <class Item>
bool decode(Value& value, std::vector<Item>& items) {
    const auto* text = std::get_if<std::string>(&value);
    if (text == nullptr) return false;
    items.clear();
    for (std::string_view rest = *text; !rest.empty();) {
        const std::string_view word = rest.substr(0, rest.find(separator<Item>));
        rest.remove_prefix(std::min(word.size() + 1, rest.size()));
        Item item{};
        if constexpr (std::is_same_v<Item, std::string>)
            item = word;
        else if constexpr (std::is_same_v<Item, bool>)
            item = word == "true";
        else if (std::from_chars(word.begin(), word.end(), item).ec != std::errc{})
            return false;
        items.push_back(item);
    }
    return true;
}

bool decode(Value& value, std::vector<Interval>& intervals) {
    std::vector<double> numbers;
    if (!decode(value, numbers) || numbers.size() % 3 != 0) return false;
    intervals.clear();
    for (std::size_t at = 0; at < numbers.size(); at += 3)
        intervals.push_back({numbers[at], numbers[at + 1], numbers[at + 2]});
    return true;
}

bool decode(Value& value, Interval& interval) {
    std::vector<Interval> one;
    if (!decode(value, one) || one.size() != 1) return false;
    interval = one.front();
    return true;
}

template <class Plain>
bool decode(Value& value, std::optional<Plain>& member) {
    member.reset();
    return std::holds_alternative<std::monostate>(value) || decode(value, member.emplace());
}

}  // namespace

void write_row(Database& database, const Table& table) {
    std::string names;
    std::string marks;
    Row row;
    for (const Column& column : table.columns) {
        names += fmt::format("{}{}", names.empty() ? "" : ", ", column.name);
        marks += marks.empty() ? "?" : ", ?";
        row.push_back(std::visit([](auto* member) { return encode(*member); }, column.member));
    }
    // Columns are named because a migration adds them at the end.
    database.query(
        fmt::format("INSERT OR REPLACE INTO {} ({}) VALUES ({})", table.name, names, marks), row);
}

std::vector<Row> read_rows(Database& database, const Table& table, const std::string& clause,
                           const Row& parameters, bool bulky) {
    std::string names;
    for (const Column& column : table.columns)
        names += fmt::format("{}{}", names.empty() ? "" : ", ",
                             column.bulky && !bulky ? "''" : column.name);
    return database.query(fmt::format("SELECT {} FROM {} {}", names, table.name, clause),
                          parameters);
}

void fill(const Table& table, Row& row, const Database& database) {
    for (std::size_t at = 0; at < row.size(); ++at) {
        const Column& column = table.columns[at];
        if (!std::visit([&](auto* member) { return decode(row[at], *member); }, column.member))
            database.damaged(fmt::format("{}.{} has the wrong type", table.name, column.name));
    }
}

}  // namespace coevo
