#include "env/ttp/reader.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "env/text/lines.hpp"

namespace coevo::ttp {
namespace {

using std::to_string;

constexpr std::int64_t max_label = 2'000'000'000;

struct Header {
    std::string_view name;
    double low;
    double high;
    bool whole;
    std::optional<double> value;
    int line = 0;
};

template <class T>
struct Row {
    T value;
    int index;
    int line;
};

class Reader {
public:
    Reader(std::string_view bytes, const std::string& file, std::vector<std::string>& warnings)
        : lines_(bytes, file), warnings_(warnings) {}

    Data read() {
        while (lines_.next()) {
            if (lines_.is_numeric())
                read_row();
            else if (!read_keyword())
                break;
        }
        check_headers();
        Data data;
        data.capacity = *capacity_.value;
        data.min_speed = *min_speed_.value;
        data.max_speed = *max_speed_.value;
        data.rent = *rent_.value;
        data.rounding = rounding_.value_or(tsp::Rounding::up);
        data.cities = ordered_cities();
        data.items = ordered_items();
        return data;
    }

private:
    enum class Section { none, cities, items };

    std::array<Header*, 6> headers() {
        return {&dimension_, &item_count_, &capacity_, &min_speed_, &max_speed_, &rent_};
    }

    /// False at the line that ends the file.
    bool read_keyword() {
        const auto [key, value] = lines_.keyword();
        if (key == "EOF") return false;
        if (key.starts_with("NODE_COORD_SECTION")) {
            open(Section::cities, cities_line_);
        } else if (key.starts_with("ITEMS_SECTION") || key.starts_with("ITEM_SECTION")) {
            open(Section::items, items_line_);
        } else if (key.starts_with("EDGE_WEIGHT_TYPE")) {
            read_rounding();
        } else if (key == "MAX_TIME" || key == "TIME_LIMIT" || key == "MAX_TRAVEL_TIME") {
            time_limit_line_ = lines_.number();
        } else if (key == "DROPPING_RATE" || key == "DROP_RATE") {
            warn(lines_.number(),
                 "items keep their profit in the Traveling Thief Problem that is "
                 "solved here, so the dropping rate is ignored");
        } else {
            for (Header* header : headers())
                if (key == text::canonical(header->name)) {
                    read_header(*header, value);
                    return true;
                }
            if (section_ != Section::none && stray_line_ == 0) stray_line_ = lines_.number();
        }
        return true;
    }

    void warn(int line, const std::string& text) {
        warnings_.push_back(lines_.file() + ":" + to_string(line) + ": " + text);
    }

    void open(Section section, int& line) {
        if (line != 0)
            lines_.fail("this section already began on line " + to_string(line) +
                        "; a file holds one instance");
        line = lines_.number();
        section_ = section;
        started_ = true;
    }

    void read_header(Header& header, std::string_view token) {
        const double value = header.whole
                                 ? static_cast<double>(lines_.integer(
                                       token, header.name, static_cast<std::int64_t>(header.low),
                                       static_cast<std::int64_t>(header.high)))
                                 : lines_.real(token, header.name, header.low, header.high);
        if (header.value && *header.value != value)
            lines_.fail(std::string(header.name) + " has another value on line " +
                        to_string(header.line));
        header.value = value;
        header.line = lines_.number();
        started_ = true;
    }

    void read_rounding() {
        const std::string line = text::canonical(lines_.line());
        const std::string_view type = lines_.keyword().value;
        const bool usual = line.find("EUC_2D") != std::string::npos;
        const bool nearest = usual || text::names_euclidean(type);
        if (!nearest && line.find("CEIL_2D") == std::string::npos && !line.ends_with("CEIL2D"))
            lines_.fail("EDGE_WEIGHT_TYPE is " + text::quote(type) +
                        ", but must be CEIL_2D or EUC_2D");
        const auto rounding = nearest ? tsp::Rounding::nearest : tsp::Rounding::up;
        if (rounding_ && *rounding_ != rounding)
            lines_.fail("EDGE_WEIGHT_TYPE was already given another value");
        if (nearest && !rounding_)
            warn(lines_.number(),
                 (usual ? "" : text::quote(type) + " is read as EUC_2D. ") +
                     "EUC_2D distances are rounded to the nearest integer; the reference Java "
                     "evaluator would round them up, as CEIL_2D does");
        rounding_ = rounding;
    }

    const std::vector<std::string_view>& columns(std::size_t count, const std::string_view names) {
        const auto& tokens = lines_.tokens();
        if (tokens.size() == count) return tokens;
        std::string hint;
        if (tokens.size() < count && lines_.unterminated()) hint = "; the file may be cut short";
        if (tokens.size() > count && lines_.line().find(',') != std::string_view::npos)
            hint = "; write a decimal point and no thousands separator";
        lines_.fail("expected " + std::string(names) + ", but found " + text::quote(lines_.line()) +
                    hint);
    }

    void read_row() {
        if (section_ == Section::cities)
            read_city();
        else if (section_ == Section::items)
            read_item();
        else if (started_)
            lines_.fail("a row of numbers comes before NODE_COORD_SECTION");
    }

    void read_city() {
        const auto& tokens = columns(3, "a city as 'index x y', or ITEMS SECTION");
        if (std::ssize(cities_) >= dimension_.value.value_or(max_cities))
            lines_.fail(dimension_.value ? "there are more cities than " + claim(dimension_)
                                         : "the limit is " + to_string(max_cities) + " cities");
        const auto index = lines_.integer(tokens[0], "a city's index", 1, max_cities);
        cities_.push_back({{lines_.real(tokens[1], "x", -max_coordinate, max_coordinate),
                            lines_.real(tokens[2], "y", -max_coordinate, max_coordinate)},
                           static_cast<int>(index),
                           lines_.number()});
    }

    void read_item() {
        const auto& tokens = columns(4, "an item as 'index profit weight city'");
        if (std::ssize(items_) >= item_count_.value.value_or(max_items))
            lines_.fail(item_count_.value ? "there are more items than " + claim(item_count_)
                                          : "the limit is " + to_string(max_items) + " items");
        Data::Item item;
        item.label = static_cast<int>(lines_.integer(tokens[0], "an item's index", 1, max_label));
        item.profit = lines_.real(tokens[1], "the profit", 0, max_magnitude);
        item.weight = static_cast<double>(
            lines_.integer(tokens[2], "the weight", 0, static_cast<std::int64_t>(max_weight)));
        item.city = static_cast<int>(lines_.integer(tokens[3], "the city", 1, max_label)) - 1;
        total_weight_ += item.weight;
        if (total_weight_ > max_total_weight)
            lines_.fail("the weights add up to more than " + text::format_number(max_total_weight));
        items_.push_back({item, item.label, lines_.number()});
        if (lines_.unterminated()) check_last_city();
    }

    /// A cut within the very last number leaves a well-formed file. Where the items are dealt to
    /// the cities in turn, as in the public files, it still shows.
    void check_last_city() const {
        const int others = static_cast<int>(cities_.size()) - 1;
        const int last = static_cast<int>(items_.size()) - 1;
        if (others < 1 || last < 8) return;
        for (int k = 0; k < last; ++k)
            if (items_[k].value.city != 1 + k % others) return;
        const std::string expected = to_string(2 + last % others);
        const std::string found = to_string(items_[last].value.city + 1);
        if (found != expected && expected.starts_with(found))
            lines_.fail("the file seems cut short: the last item lies in city " + found +
                        ", where the others lead up to " + expected +
                        "; if that is meant, end the line with a newline");
    }

    static std::string claim(const Header& header) {
        return "the " + text::format_number(header.value.value_or(0)) + " that " +
               std::string(header.name) + " on line " + to_string(header.line) + " announces";
    }

    void check_headers() {
        if (!started_) lines_.fail("this is not a TTP instance: it has no DIMENSION");
        if (time_limit_line_ != 0 && !rent_.value)
            lines_.fail_at(time_limit_line_,
                           "with a time limit and no rent this is another problem, the Thief "
                           "Orienteering Problem, not the Traveling Thief Problem; to solve it, "
                           "describe it with: coevo-jit new DIR");
        if (time_limit_line_ != 0)
            warn(time_limit_line_, "the Traveling Thief Problem has no time limit; it is ignored");
        for (const Header* header : headers())
            if (!header->value)
                lines_.fail_at(cities_line_ != 0 ? cities_line_ : lines_.number(),
                               "the header has no line '" + std::string(header->name) + ": ...'" +
                                   (cities_line_ != 0 ? "" : "; the file may be cut short"));
        if (*min_speed_.value > *max_speed_.value)
            lines_.fail_at(min_speed_.line, "MIN SPEED is above MAX SPEED");
        if (cities_line_ == 0)
            lines_.fail("there is no NODE_COORD_SECTION; the file may be cut short");
        if (!rounding_)
            warnings_.push_back(lines_.file() + ": no EDGE_WEIGHT_TYPE, so CEIL_2D is used");
    }

    /// Checks the count and sorts by index.
    template <class T>
    void settle(std::vector<Row<T>>& rows, const Header& count, const std::string& noun) const {
        if (static_cast<double>(rows.size()) != *count.value) {
            const int last = rows.empty() ? lines_.number() : rows.back().line;
            const std::string cause = "the list of " + (noun == "city" ? "cities" : noun + "s") +
                                      " holds " + to_string(rows.size()) + ", not " + claim(count);
            if (stray_line_ != 0 && stray_line_ <= last)
                lines_.fail_at(stray_line_, "this line is not a row of numbers, so " + cause);
            lines_.fail_at(last,
                           cause + (last == lines_.number() ? "; the file may be cut short" : ""));
        }
        if (!std::ranges::is_sorted(rows, {}, &Row<T>::index))
            std::ranges::stable_sort(rows, {}, &Row<T>::index);
        const auto twin = std::ranges::adjacent_find(rows, {}, &Row<T>::index);
        if (twin != rows.end())
            lines_.fail_at(twin[1].line, noun + " " + to_string(twin->index) +
                                             " was already given on line " + to_string(twin->line));
    }

    std::vector<tsp::Point> ordered_cities() {
        settle(cities_, dimension_, "city");
        if (cities_.back().index > std::ssize(cities_))
            lines_.fail_at(cities_.back().line,
                           "there is a city " + to_string(cities_.back().index) +
                               ", but DIMENSION is " + to_string(cities_.size()));
        std::vector<tsp::Point> cities;
        cities.reserve(cities_.size());
        for (const auto& row : cities_) cities.push_back(row.value);
        return cities;
    }

    std::vector<Data::Item> ordered_items() {
        settle(items_, item_count_, "item");
        std::vector<Data::Item> items;
        items.reserve(items_.size());
        for (const auto& [item, index, line] : items_) {
            if (item.city >= std::ssize(cities_))
                lines_.fail_at(line, "item " + to_string(index) + " lies in city " +
                                         to_string(item.city + 1) + ", but DIMENSION is " +
                                         to_string(cities_.size()));
            items.push_back(item);
        }
        return items;
    }

    text::Lines lines_;
    std::vector<std::string>& warnings_;
    Header dimension_{"DIMENSION", 1, max_cities, true};
    Header item_count_{"NUMBER OF ITEMS", 0, max_items, true};
    Header capacity_{"CAPACITY OF KNAPSACK", 0, max_total_weight, true};
    Header min_speed_{"MIN SPEED", lowest_speed, max_magnitude, false};
    Header max_speed_{"MAX SPEED", lowest_speed, max_magnitude, false};
    Header rent_{"RENTING RATIO", 0, max_magnitude, false};
    std::optional<tsp::Rounding> rounding_;

    bool started_ = false;  ///< Until then, any line is a title.
    Section section_ = Section::none;
    int cities_line_ = 0;
    int items_line_ = 0;
    int time_limit_line_ = 0;
    int stray_line_ = 0;  ///< The first line of text inside a section.
    double total_weight_ = 0;
    std::vector<Row<tsp::Point>> cities_;
    std::vector<Row<Data::Item>> items_;
};

}  // namespace

bool looks_like_instance(std::string_view bytes) {
    const std::string head = text::canonical_head(bytes);
    constexpr std::array<std::string_view, 5> marks{"KNAPSACK_DATA_TYPE", "NUMBER_OF_ITEMS",
                                                    "CAPACITY_OF_KNAPSACK", "RENTING_RATIO",
                                                    "ITEMS_SECTION"};
    return std::ranges::any_of(
        marks, [&](std::string_view mark) { return head.find(mark) != std::string::npos; });
}

Data read_instance(std::string_view bytes, const std::string& file,
                   std::vector<std::string>& warnings) {
    return Reader(bytes, file, warnings).read();
}

}  // namespace coevo::ttp
