#include "env/tpp/solution_file.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "env/text/lines.hpp"
#include "env/text/tour_line.hpp"
#include "env/tpp/scorer.hpp"

namespace coevo::tpp {
namespace {

using std::to_string;
using text::Label;
using text::NumberList;
using Purchases = std::vector<Bought>;

struct Form {
    const char* name;
    const char* meaning;
};

constexpr Form product_first{"product-first", "rows of product, market and quantity"};
constexpr Form market_first{"market-first", "rows of market, product and quantity"};
constexpr Form market_rows{"market-rows", "a row of quantities for each market"};
constexpr Form product_rows{"product-rows", "a row of quantities for each product"};
constexpr Form sellers{"sellers", "one market for each product"};

enum class Field { other, product, market, quantity };

Field field_of(const std::string& word) {
    const auto begins = [&](std::initializer_list<const char*> starts) {
        return std::ranges::any_of(starts,
                                   [&](const char* start) { return word.starts_with(start); });
    };
    if (begins({"PROD", "ITEM", "GOOD"})) return Field::product;
    if (begins({"MARKET", "NODE", "SUPPLIER", "CITY", "SHOP", "STORE"})) return Field::market;
    if (begins({"QUANT", "QTY", "AMOUNT", "UNITS"})) return Field::quantity;
    return Field::other;
}

/// Which numbers of a row are which.
struct Columns {
    std::size_t product = 0;
    std::size_t market = 1;
    std::size_t quantity = 2;  ///< Beyond the row when the whole demand is bought.
    std::size_t count = 3;
};

/// From a heading such as `market,product,quantity,price`.
std::optional<Columns> columns_of(const std::string& heading) {
    if (heading.find_first_of("0123456789") != std::string::npos) return std::nullopt;
    std::vector<Field> fields;
    for (const std::string& word : text::words_of(heading))
        if (word != "ID" && word != "PURCHASES") fields.push_back(field_of(word));
    const auto index = [&](Field field) -> std::size_t {
        return std::ranges::find(fields, field) - fields.begin();
    };
    if (std::max(index(Field::product), index(Field::market)) == fields.size()) return std::nullopt;
    return Columns{index(Field::product), index(Field::market), index(Field::quantity),
                   fields.size()};
}

class SolutionReader {
public:
    SolutionReader(const Data& data, std::string_view bytes, const std::string& file)
        : data_(data), file_(text::scan_lists(bytes, file)) {
        take_sentences();
        text::put_tour_first(file_);
        left_ = file_.lists;
    }

    std::vector<text::FiledSolution> read() {
        std::vector<text::FiledSolution> all;
        do {
            filed_ = {};
            read_one();
            all.push_back(std::move(filed_));
        } while (!left_.empty());
        return all;
    }

private:
    /// Purchases in words, such as `product 1: market 3, quantity 2`, replace the lists that the
    /// scanner may have seen on their lines.
    void take_sentences() {
        for (const text::Prose& prose : file_.prose) {
            std::vector<std::pair<Field, int>> found;
            const std::string& line = prose.text;
            for (std::size_t from = 0, at = 0;
                 (at = line.find_first_of("0123456789", from)) != std::string::npos;) {
                const std::vector<std::string> words = text::words_of(line.substr(from, at - from));
                int number = -1;
                from =
                    std::from_chars(&line[at], line.data() + line.size(), number).ptr - line.data();
                found.emplace_back(words.empty() ? Field::other : field_of(words.back()), number);
            }
            add_sentence(found, prose);
        }
    }

    void add_sentence(const std::vector<std::pair<Field, int>>& found, const text::Prose& prose) {
        const auto all_of = [&](Field field) {
            std::vector<std::int64_t> numbers;
            for (const auto& [kind, number] : found)
                if (kind == field) numbers.push_back(number);
            return numbers;
        };
        const auto products = all_of(Field::product);
        const auto markets = all_of(Field::market);
        auto quantities = all_of(Field::quantity);
        if (products.empty() && markets.empty()) return;
        if (quantities.empty() && unit_demand()) quantities = {1};
        if (quantities.empty()) quantities = all_of(Field::other);
        if (products.size() == 1 && markets.size() == 1 && quantities.size() == 1)
            sentences_.push_back({{products[0], markets[0], quantities[0]}, prose.line});
        else if (!unread_)
            unread_ = prose;
    }

    bool unit_demand() const {
        return std::ranges::all_of(data_.demand, [](int units) { return units <= 1; });
    }

    void read_one() {
        tour_ = text::take_tour(file_, left_, data_.markets, text::Visits::some);
        std::vector<int>& nodes = tour_.nodes;
        if (nodes.size() > 1 && nodes.front() == nodes.back()) nodes.pop_back();
        text::start_at_depot(nodes);
        take_rows();
        filed_.place = file_.file + ":" + to_string(rows_.empty() ? tour_.line : rows_[0].line);
        if (!rows_.empty()) return interpret();
        if (!sentences_.empty()) {
            rows_ = std::move(sentences_);
            sentences_.clear();
            return offer(product_first, as_columns({}));
        }
        filed_.tour_alone = true;
        offer(product_first, cheapest_purchases(data_, nodes));
        if (unread_ && unread_->line > tour_.line)
            filed_.warnings.push_back(
                file_.at(unread_->line, text::quote(unread_->text) +
                                            " is not read as a purchase, so the tour's cheapest "
                                            "purchases are scored"));
    }

    /// The lists up to the next tour, without the cost that solvers print before or after them.
    void take_rows() {
        rows_.clear();
        for (; !left_.empty() && left_[0].label != Label::tour; left_ = left_.subspan(1)) {
            const NumberList& list = left_[0];
            if (list.section && list.numbers.size() % 3 == 0)
                for (auto at = list.numbers.begin(); at != list.numbers.end(); at += 3)
                    rows_.push_back({{at, at + 3}, list.line});
            else if (!list.numbers.empty())
                rows_.push_back(list);
        }
        const auto lone = std::ranges::count_if(rows_, &NumberList::lone_number);
        if (lone > 2 && lone == std::ssize(rows_)) {
            for (std::size_t row = 1; row < rows_.size(); ++row)
                rows_[0].numbers.push_back(rows_[row].numbers[0]);
            rows_.resize(1);
        }
        if (!rows_.empty() && rows_.back().lone_number()) rows_.pop_back();
        if (!rows_.empty() && rows_.front().lone_number()) rows_.erase(rows_.begin());
    }

    bool has_shape(std::size_t rows, std::size_t columns) const {
        return rows_.size() == rows && std::ranges::all_of(rows_, [&](const NumberList& row) {
                   return row.numbers.size() == columns;
               });
    }

    void interpret() {
        const std::size_t width = rows_[0].numbers.size();
        const bool even = has_shape(rows_.size(), width);
        std::optional<Columns> headed;
        for (const text::Prose& prose : file_.prose)
            if (const auto columns = columns_of(prose.text);
                columns && columns->count == width && prose.line < rows_[0].line)
                headed = columns;
        if (even && headed) {
            offer(headed->product < headed->market ? product_first : market_first,
                  as_columns(*headed));
            return;
        }
        if (even && (width == 3 || (width == 2 && unit_demand()))) {
            offer(product_first, as_columns({}));
            offer(market_first, as_columns({.product = 1, .market = 0}));
        }
        const std::size_t listed = filed_.readings.size();
        if (has_shape(data_.markets, data_.products())) offer(market_rows, as_matrix(true));
        if (has_shape(data_.products(), data_.markets)) offer(product_rows, as_matrix(false));
        if (has_shape(1, data_.products()) && unit_demand()) offer(sellers, as_sellers());
        if (filed_.readings.empty()) refuse_rows();
        rank_readings(listed > 0 && width == 3);
    }

    /// Only a feasible reading is worth a mention, or can be the default in place of none.
    void rank_readings(bool keep_first) {
        for (text::Reading& reading : filed_.readings)
            reading.on_request = !score(data_, decode_solution(reading.solution).value()).feasible;
        if (!keep_first) std::ranges::stable_sort(filed_.readings, {}, &text::Reading::on_request);
        const bool none_fits = std::ranges::all_of(filed_.readings, &text::Reading::on_request);
        filed_.readings[0].on_request = false;
        const auto beyond = [&](const NumberList& row) {
            return row.numbers[0] == data_.products();
        };
        if (keep_first && none_fits && tour_.zero_based && std::ranges::any_of(rows_, beyond))
            file_.fail(rows_[0].line, "the tour counts from 0, but the purchases name product " +
                                          to_string(data_.products()) +
                                          " and so count from 1; count both from 1");
    }

    [[noreturn]] void refuse_rows() const {
        const NumberList& odd = *std::ranges::find_if(
            rows_, [](const NumberList& row) { return row.numbers.size() != 3; });
        file_.fail(odd.line, "expected a purchase as `product market quantity`, but found " +
                                 to_string(odd.numbers.size()) +
                                 " numbers; a heading above the rows can name other columns");
    }

    int from_file(std::int64_t number) const {
        return static_cast<int>(number - (tour_.zero_based ? 0 : 1));
    }

    int demand_of(int product) const {
        return product >= 0 && product < data_.products() ? data_.demand[product] : 1;
    }

    Purchases as_columns(const Columns& columns) const {
        Purchases purchases;
        for (const NumberList& row : rows_) {
            const int product = from_file(row.numbers[columns.product]);
            purchases.push_back({product, from_file(row.numbers[columns.market]),
                                 columns.quantity < row.numbers.size()
                                     ? static_cast<int>(row.numbers[columns.quantity])
                                     : demand_of(product)});
        }
        return purchases;
    }

    Purchases as_matrix(bool by_market) const {
        Purchases purchases;
        for (int row = 0; row < std::ssize(rows_); ++row)
            for (int column = 0; column < std::ssize(rows_[row].numbers); ++column)
                if (const auto units = static_cast<int>(rows_[row].numbers[column]); units != 0)
                    purchases.push_back(
                        {by_market ? column : row, by_market ? row : column, units});
        return purchases;
    }

    Purchases as_sellers() const {
        Purchases purchases;
        for (int product = 0; product < data_.products(); ++product)
            if (data_.demand[product] > 0)
                purchases.push_back({product, from_file(rows_[0].numbers[product]), 1});
        return purchases;
    }

    void offer(const Form& form, Purchases purchases) {
        filed_.readings.push_back(
            {form.name, form.meaning, encode(SolutionData{tour_.nodes, std::move(purchases)})});
    }

    const Data& data_;
    text::NumberLists file_;
    text::ListsLeft left_;
    std::vector<NumberList> sentences_;
    std::optional<text::Prose> unread_;
    text::FiledTour tour_;
    std::vector<NumberList> rows_;
    text::FiledSolution filed_;
};

}  // namespace

std::vector<text::FiledSolution> read_solutions(const Data& data, std::string_view bytes,
                                                const std::string& file) {
    return SolutionReader(data, bytes, file).read();
}

std::vector<std::string> reading_names() {
    return {product_first.name, market_first.name, market_rows.name, product_rows.name,
            sellers.name};
}

SolutionData read_solution(const Data& data, std::string_view bytes, const std::string& file) {
    return decode_solution(text::sole_solution(read_solutions(data, bytes, file))).value();
}

std::string write_solution(const SolutionData& solution) {
    std::string out = text::write_list(solution.tour);
    for (const Bought& purchase : solution.purchases)
        out += to_string(std::int64_t{purchase.product} + 1) + ' ' +
               to_string(std::int64_t{purchase.market} + 1) + ' ' + to_string(purchase.quantity) +
               '\n';
    return out;
}

}  // namespace coevo::tpp
