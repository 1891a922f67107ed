#include "env/text/number_lists.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "env/text/lines.hpp"

namespace coevo::text {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::int64_t largest_index = 2'000'000'000;
constexpr std::string_view openers = "[({";
constexpr std::string_view closers = "])}";
constexpr std::string_view separators = " \t,;\"'";
constexpr std::string_view punctuation = " \t,;\"'[](){}";

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}
bool is_letter(char c) {
    return is_lower(c) || (c >= 'A' && c <= 'Z');
}
bool has_letter(std::string_view text) {
    return std::ranges::any_of(text, is_letter);
}
bool is_list_label(Label label) {
    return label == Label::tour || label == Label::choice;
}

std::vector<std::string_view> split(std::string_view text, std::string_view at_any_of) {
    std::vector<std::string_view> tokens;
    for (std::size_t at = text.find_first_not_of(at_any_of); at != npos;) {
        const std::size_t end = text.find_first_of(at_any_of, at);
        tokens.push_back(text.substr(at, end - at));
        at = text.find_first_not_of(at_any_of, end);
    }
    return tokens;
}

std::optional<double> number_of(std::string_view token) {
    if (!is_letter(token.front())) return parse_real(token);
    const std::string word = canonical(token);
    if (word == "TRUE" || word == "FALSE") return word == "TRUE" ? 1 : 0;
    return std::nullopt;
}

bool is_index(std::string_view token) {
    const std::optional<double> value = number_of(token);
    return value && *value == std::floor(*value) && std::abs(*value) <= largest_index;
}

/// How much of the text's beginning is numbers and punctuation.
std::size_t numbers_end(std::string_view text) {
    for (const std::string_view token : split(text, punctuation))
        if (token != "-" && !number_of(token)) return token.data() - text.data();
    return text.size();
}

/// Turns the arrows of `1 -> 4 -> 3` into spaces.
std::string without_arrows(std::string_view line) {
    std::string text(line);
    for (const std::string_view arrow : {"-->", "->", "=>", "\xE2\x86\x92"})
        for (std::size_t at = text.find(arrow); at != npos; at = text.find(arrow, at))
            text.replace(at, arrow.size(), arrow.size(), ' ');
    return text;
}

class Scanner {
public:
    Scanner(std::string_view bytes, const std::string& file) : lines_(bytes, file) {
        found_.file = file;
    }

    NumberLists scan() {
        while (lines_.next()) {
            const Keyword keyword = lines_.keyword();
            // Tours are often joined into one file, or have their items appended.
            if (keyword.key == "EOF" && !std::exchange(in_tsplib_, false)) break;
            if (keyword.key == "NODE_COORD_SECTION") refuse_section(keyword);
            if (keyword.key.ends_with("_SECTION") && !has_letter(keyword.value))
                read_section(keyword);
            else if (!read_header(keyword))
                read_line();
        }
        found_.last_line = lines_.number();
        drop_values();
        return std::move(found_);
    }

private:
    bool read_header(const Keyword& keyword) {
        if (keyword.key == "DIMENSION")
            found_.dimension = lines_.integer(keyword.value, "DIMENSION", 0, largest_index);
        return keyword.key == "DIMENSION" || keyword.key == "NAME" || keyword.key == "COMMENT" ||
               keyword.key == "TYPE" || keyword.key == "EOF";
    }

    [[noreturn]] void refuse_section(const Keyword& keyword) const {
        lines_.fail("a solution has no " + keyword.key + "; this may be an instance");
    }

    /// Each -1 ends a list, and so does the next keyword.
    void read_section(const Keyword& keyword) {
        const Label label = label_of(keyword.key);
        if (!is_list_label(label)) refuse_section(keyword);
        in_tsplib_ = true;
        NumberList all{.line = lines_.number()};
        append(keyword.value, all);
        while (lines_.next() && lines_.is_numeric()) append(lines_.line(), all);
        const bool file_ends = lines_.line().empty();
        lines_.put_back();
        NumberList list{.line = all.line, .label = label, .closed = true, .section = true};
        for (const std::int64_t number : all.numbers) {
            if (number != -1) {
                list.numbers.push_back(number);
            } else if (!list.numbers.empty()) {
                found_.lists.push_back(list);
                list.numbers.clear();
            }
        }
        if (list.numbers.empty()) return;
        if (file_ends && label == Label::tour && std::ssize(list.numbers) != found_.dimension)
            lines_.fail("the tour does not end with -1; the file may be cut short");
        found_.lists.push_back(std::move(list));
    }

    void read_line() {
        has_numbers_ = false;
        line_ = without_arrows(lines_.line());
        rest_ = line_;
        for (std::size_t at = find_list(); at != npos; at = find_list()) {
            const std::string_view words = rest_.substr(0, at);
            if (!has_letter(words) && std::ranges::any_of(words, is_digit))
                lines_.fail(quote(words) + " stands before a list; give each list its own line");
            read_brackets(at, label_of(read_fields(words, false)));
        }
        const std::string_view words = read_fields(rest_, true);
        if (has_numbers_) return;
        if (rest_.ends_with(':') || rest_.ends_with('=')) heading_ = label_of(words);
        // Skipping a list in an unknown spelling would silently change the solution.
        const auto digits = std::ranges::count_if(rest_, is_digit);
        const auto letters = std::ranges::count_if(rest_, is_letter);
        const bool fields = rest_.find_first_of(":=") != npos && letters > 0;
        if (!fields && digits > letters && (letters == 0 || std::ranges::count(rest_, ',') > 1))
            lines_.fail("expected a list of numbers such as [1,3,2], but found " + quote(rest_));
        if (letters > 0) found_.prose.push_back({line_, lines_.number()});
    }

    /// The first bracket of the rest of the line that holds numbers, not words or other brackets.
    std::size_t find_list() {
        for (std::size_t at = rest_.find_first_of(openers); at != npos;
             at = rest_.find_first_of(openers, at + 1)) {
            const std::string_view words = rest_.substr(0, at);
            const std::size_t end = rest_.find_first_of("[](){}", at + 1);
            const std::string_view inside = rest_.substr(at + 1, end - at - 1);
            if (end != npos && openers.find(rest_[end]) != npos) continue;
            const std::size_t after = end == npos ? npos : rest_.find_first_not_of(" \t", end + 1);
            if (after != npos && (rest_[after] == ':' || rest_[after] == '=')) continue;
            const std::vector<std::string_view> tokens = split(inside, separators);
            if (rest_[at] != '[' && has_letter(words)) {
                // Parentheses also hold remarks.
                const std::size_t last = words.find_last_not_of(" \t");
                if (is_list_label(label_of(words)) && !is_digit(words[last]) &&
                    std::ranges::all_of(tokens, is_index))
                    return at;
            } else if (!tokens.empty() ? number_of(tokens[0]) || is_digit(tokens[0][0])
                                       : end != npos || numbers_follow()) {
                return at;
            }
        }
        return npos;
    }

    /// For a bracket that ends its line. Looking ahead keeps the number of this line.
    bool numbers_follow() const {
        const std::vector<std::string_view> tokens = split(lines_.peek(), separators);
        return tokens.empty() || number_of(tokens[0]) || closers.find(tokens[0][0]) != npos;
    }

    void read_brackets(std::size_t at, Label label) {
        NumberList list{.line = lines_.number(), .label = label, .closed = true};
        const char closer = closers[openers.find(rest_[at])];
        rest_.remove_prefix(at + 1);
        while (rest_.find(closer) == npos) {
            append(rest_, list);
            if (!lines_.next() || openers.find(lines_.line().front()) != npos)
                lines_.fail_at(list.line, std::string("the list has no closing '") + closer +
                                              "'; the file may be cut short");
            line_ = without_arrows(lines_.line());
            rest_ = line_;
        }
        const std::size_t end = rest_.find(closer);
        append(rest_.substr(0, end), list);
        rest_.remove_prefix(end + 1);
        add(std::move(list));
    }

    /// Reads `label: numbers label: numbers ...`, and returns the words that are left at the end.
    std::string_view read_fields(std::string_view text, bool ends_line) {
        const std::size_t start = text.find_first_not_of(punctuation);
        if (start == npos) return {};
        text.remove_prefix(start);
        if (text.find_first_of(":=") == npos) return read_unmarked(text, ends_line);
        for (std::size_t mark = 0; (mark = text.find_first_of(":=")) != npos;) {
            const std::string_view words = text.substr(0, mark);
            const Label label = has_letter(words) ? label_of(words) : Label::value;
            text.remove_prefix(mark + 1);
            if (text.find_first_not_of(punctuation) == npos) return words;
            std::string_view tail = text.substr(0, numbers_end(text));
            const bool listed = is_digit(text[text.find_first_not_of(punctuation)]);
            if (ends_line && listed && is_list_label(label) && text.find_first_of(":=") == npos)
                tail = text.substr(0, text.find('('));
            const std::vector<std::string_view> tokens = split(tail, punctuation);
            const bool indices = tokens.size() > 1 && std::ranges::all_of(tokens, is_index);
            if (is_list_label(label) ? !tokens.empty() : label == Label::none && indices)
                read_row(tail, label);
            else if (indices && has_letter(words))
                found_.skipped_line = lines_.number();
            text.remove_prefix(tail.size());
            if (!ends_line && tokens.empty() && text.find_first_of(":=") == npos) return words;
        }
        return text;
    }

    /// `1 4 3 2` or `tour 1 4 3 2`, but not the heading `Tour 2`.
    std::string_view read_unmarked(std::string_view text, bool ends_line) {
        if (!ends_line) return text;
        const bool starts_row = number_of(split(text, punctuation).front()) || is_digit(text[0]);
        const std::size_t first =
            starts_row ? 0 : std::ranges::find_if(text, is_digit) - text.begin();
        const std::string_view words = text.substr(0, first);
        const std::string_view tail = text.substr(first);
        if (starts_row) {
            read_row(tail, Label::none);
            return {};
        }
        const Label label = label_of(words);
        if (!is_list_label(label) || tail.empty() || numbers_end(tail) < tail.size()) return text;
        const std::string last = words_of(words).back();
        const bool heading = label == Label::tour || last == "ITEM" || last == "PRODUCT";
        if (heading && split(tail, punctuation).size() == 1) return text;
        read_row(tail, label);
        return {};
    }

    void read_row(std::string_view text, Label label) {
        std::string row(text);
        std::ranges::replace_if(row, [](char c) { return punctuation.find(c) != npos; }, ' ');
        // 1-4-3-2 is a tour, but among items 1-3 may be a range.
        const std::size_t steps = std::ranges::count(row, '-');
        if (steps > 1 && label != Label::choice && split(row, " -").size() == steps + 1)
            std::ranges::replace(row, '-', ' ');
        NumberList list{.line = lines_.number(), .label = label};
        const std::vector<std::string_view> tokens = split(row, " ");
        const auto is_number = [](std::string_view token) { return number_of(token).has_value(); };
        if (!is_list_label(label) && !is_bit_string(tokens) &&
            std::ranges::all_of(tokens, is_number) && !std::ranges::all_of(tokens, is_index) &&
            tokens.size() <= 2) {
            list.label = Label::value;
        }
        append(row, list);
        add(std::move(list));
    }

    /// Flags with nothing between them, too many to be a number.
    static bool is_bit_string(const std::vector<std::string_view>& tokens) {
        return tokens.size() == 1 && tokens[0].find_first_not_of("01") == npos &&
               tokens[0].size() > (tokens[0][0] == '0' ? 2 : 9);
    }

    void append(std::string_view text, NumberList& list) const {
        const std::vector<std::string_view> tokens = split(text, separators);
        if (is_bit_string(tokens) && list.numbers.empty()) {
            for (const char bit : tokens[0]) list.numbers.push_back(bit - '0');
            return;
        }
        for (const std::string_view token : tokens) {
            if (list.label == Label::value && !is_index(token)) {
                list.decimal = true;
                continue;
            }
            list.numbers.push_back(is_index(token) ? std::llround(number_of(token).value_or(0))
                                                   : lines_.integer(token, "an entry of the list",
                                                                    -largest_index, largest_index));
            if (!is_letter(token[0]) && token.find_first_of(".eE") != npos) list.decimal = true;
        }
    }

    void add(NumberList list) {
        has_numbers_ = true;
        const Label heading = std::exchange(heading_, Label::none);
        if (list.label == Label::none && (heading != Label::value || list.numbers.size() == 1))
            list.label = heading;
        found_.lists.push_back(std::move(list));
    }

    /// Where no list is called a tour, "best value: [1,4,3,2]" may still be the solution.
    void drop_values() {
        const bool labelled = std::ranges::count(found_.lists, Label::tour, &NumberList::label) > 0;
        for (NumberList& list : found_.lists) {
            if (list.label != Label::value || list.decimal || list.numbers.size() < 2) continue;
            if (labelled)
                found_.skipped_line = list.line;
            else
                list.label = Label::none;
        }
        std::erase_if(found_.lists, [](const auto& list) { return list.label == Label::value; });
    }

    Lines lines_;
    NumberLists found_;
    std::string line_;
    std::string_view rest_;        ///< What is not yet read of `line_`.
    Label heading_ = Label::none;  ///< Of a line such as `Tour:`, for the next list.
    bool has_numbers_ = false;     ///< The current line.
    bool in_tsplib_ = false;
};

}  // namespace

std::string NumberLists::at(int line, const std::string& text) const {
    return file + ":" + std::to_string(std::max(line, 1)) + ": " + text;
}

void NumberLists::fail(int line, const std::string& cause) const {
    throw InputError(at(line, cause));
}

NumberLists scan_lists(std::string_view bytes, const std::string& file) {
    return Scanner(bytes, file).scan();
}

std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words;
    char previous = ' ';
    for (const char c : text) {
        if (is_letter(c) && (!is_letter(previous) || (is_lower(previous) && !is_lower(c))))
            words.emplace_back();
        if (is_letter(c)) words.back() += is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
        previous = c;
    }
    return words;
}

Label label_of(std::string_view text) {
    // As in "items (total weight 9)".
    if (const std::size_t remark = text.find('(');
        remark != npos && text.find(')', remark) != npos && has_letter(text.substr(0, remark)))
        text = text.substr(0, remark);
    Label label = Label::none;
    for (std::string word : words_of(text)) {
        if (word.size() > 2 && word.back() == 'S') word.pop_back();
        const auto among = [&](std::string_view list) {
            return list.find(' ' + word + ' ') != npos;
        };
        if (among(" NUM NB COUNT TOTAL ") || (word == "NUMBER" && label == Label::none))
            return Label::value;
        if (among(" TOUR TSPTOUR ROUTE PATH CITIE PERMUTATION SEQUENCE CYCLE VISITED "))
            label = Label::tour;
        else if (among(" ITEM PACKING PACKINGPLAN PICKING PICKINGPLAN PICKED PACKED SELECTED PLAN "
                       "KNAPSACK KP PP PURCHASE PURCHASING PRODUCT "))
            label = Label::choice;
        else if (among(" OBJECTIVE OBJ OB FITNES VALUE SCORE COST PROFIT GAIN LENGTH DISTANCE TIME "
                       "RUNTIME SECOND WEIGHT LOAD CAPACITY SIZE PRICE DATE SEED ITERATION "))
            label = Label::value;
    }
    return label;
}

}  // namespace coevo::text
