#include "env/tpp/reader.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include "env/text/lines.hpp"

namespace coevo::tpp {
namespace {

using std::to_string;

/// Which entries of each row an EDGE_WEIGHT_SECTION lists.
struct MatrixForm {
    std::string_view name;
    bool below;
    bool diagonal;
    bool above;

    bool lists(int row, int column) const {
        return column == row ? diagonal : column < row ? below : above;
    }
    std::size_t entries(std::size_t n) const {
        return n * (n - 1) / 2 * ((below ? 1 : 0) + (above ? 1 : 0)) + (diagonal ? n : 0);
    }
};

constexpr std::array<MatrixForm, 5> matrix_forms{{{"FULL_MATRIX", true, true, true},
                                                  {"UPPER_ROW", false, false, true},
                                                  {"LOWER_ROW", true, false, false},
                                                  {"UPPER_DIAG_ROW", false, true, true},
                                                  {"LOWER_DIAG_ROW", true, true, false}}};

class Reader {
public:
    Reader(std::string_view bytes, const std::string& file, std::vector<std::string>& warnings)
        : lines_(bytes, file), warnings_(warnings) {}

    Data read() {
        bool ended = false;
        while (!ended && lines_.next()) {
            const text::Keyword keyword = lines_.keyword();
            ended = keyword.key == "EOF";
            if (!ended) read_entry(keyword);
        }
        check_sections();
        check_products();
        if (!ended && lines_.unterminated())
            warnings_.push_back(
                lines_.file() +
                " ends without EOF or a line end; its last number may be cut short");
        return std::move(data_);
    }

private:
    bool has(const std::string& key) const { return seen_.contains(key); }

    int number(std::string_view token, std::string_view what, int low, int high) const {
        return static_cast<int>(lines_.integer(token, what, low, high));
    }

    /// Moves to the next line if it holds numbers.
    bool next_row() {
        if (!lines_.next()) return false;
        if (!lines_.is_numeric()) lines_.put_back();
        return lines_.is_numeric();
    }

    void note(const std::string& key) {
        const auto [first, fresh] = seen_.emplace(key, lines_.number());
        if (!fresh) lines_.fail(key + " was already given on line " + to_string(first->second));
        if (key.ends_with("_SECTION") && data_.markets == 0)
            lines_.fail(key + " comes before DIMENSION, the number of markets with the depot");
        in_body_ = in_body_ || key.ends_with("_SECTION");
    }

    void read_entry(const text::Keyword& keyword) {
        const std::string& key = keyword.key;
        if (key == "DIMENSION") {
            note(key);
            data_.markets = number(keyword.value, key, 1, max_markets);
        } else if (key == "EDGE_WEIGHT_TYPE") {
            note(key);
            weight_type_ = text::canonical(keyword.value);
            if (weight_type_ != "EUC_2D" && text::names_euclidean(weight_type_)) {
                warnings_.push_back(lines_.file() + ":" + std::to_string(lines_.number()) + ": " +
                                    text::quote(keyword.value) +
                                    " is read as EUC_2D, whose distances are truncated");
                weight_type_ = "EUC_2D";
            }
            if (weight_type_ != "EUC_2D" && weight_type_ != "EXPLICIT")
                lines_.fail(key + " is " + text::quote(keyword.value) +
                            "; only EUC_2D and EXPLICIT are read");
        } else if (key == "EDGE_WEIGHT_FORMAT") {
            note(key);
            weight_format_ = text::canonical(keyword.value);
        } else if (key == "NODE_COORD_SECTION" || key == "DISPLAY_DATA_SECTION") {
            note("NODE_COORD_SECTION");
            read_coordinates();
        } else if (key == "DEMAND_SECTION") {
            note(key);
            read_demands(keyword.value);
        } else if (key == "OFFER_SECTION") {
            note(key);
            read_offers();
        } else if (key == "EDGE_WEIGHT_SECTION") {
            note(key);
            read_matrix();
        } else if (key.ends_with("_SECTION") || (in_body_ && !is_remark(key))) {
            lines_.fail("expected a TPPLIB section or EOF, but found " +
                        text::quote(lines_.line()));
        }
    }

    static bool is_remark(const std::string& key) {
        constexpr std::array<std::string_view, 6> remarks{
            "NAME", "TYPE", "COMMENT", "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"};
        return std::ranges::count(remarks, key) > 0;
    }

    /// The 0-based market that starts a row, which no earlier row of the section has named.
    int new_market(std::string_view token, std::vector<int>& line_of) const {
        const int market = number(token, "the market", 1, std::numeric_limits<int>::max()) - 1;
        if (market >= data_.markets)
            lines_.fail("there is no market " + to_string(market + 1) + ": DIMENSION is " +
                        to_string(data_.markets));
        if (line_of[market] != 0)
            lines_.fail("market " + to_string(market + 1) + " was already listed on line " +
                        to_string(line_of[market]));
        line_of[market] = lines_.number();
        return market;
    }

    void require_markets(const std::vector<int>& line_of, int first, const std::string& section,
                         const std::string& advice) const {
        const auto absent = std::find(line_of.begin() + first, line_of.end(), 0);
        if (absent != line_of.end())
            lines_.fail(section + " ends without market " +
                        to_string(absent - line_of.begin() + 1) + ", but DIMENSION is " +
                        to_string(data_.markets) + advice);
    }

    void read_coordinates() {
        std::vector<int> line_of(data_.markets);
        while (next_row()) {
            const auto& tokens = lines_.tokens();
            if (tokens.size() != 3)
                lines_.fail("expected a market, x and y, but found " + text::quote(lines_.line()));
            const int market = new_market(tokens[0], line_of);
            data_.x.resize(data_.markets);
            data_.y.resize(data_.markets);
            data_.x[market] = lines_.real(tokens[1], "x", -max_coordinate, max_coordinate);
            data_.y[market] = lines_.real(tokens[2], "y", -max_coordinate, max_coordinate);
        }
        if (!data_.x.empty()) require_markets(line_of, 0, "NODE_COORD_SECTION", "");
    }

    int read_product_count(std::string_view on_heading) {
        constexpr std::string_view what = "the number of products";
        if (text::parse_real(on_heading)) return number(on_heading, what, 0, max_products);
        if (!next_row() || lines_.tokens().size() != 1)
            lines_.fail("DEMAND_SECTION must begin with the number of products, on its own line");
        return number(lines_.tokens()[0], what, 0, max_products);
    }

    void read_demands(std::string_view on_heading) {
        const int products = read_product_count(on_heading);
        if (std::int64_t{products} * data_.markets > max_markets_times_products)
            lines_.fail(to_string(data_.markets) + " markets times " + to_string(products) +
                        " products is above the limit of " + to_string(max_markets_times_products));
        data_.demand.resize(products);
        demand_line_.resize(products);
        while (next_row()) {
            const auto& tokens = lines_.tokens();
            if (tokens.size() != 2)
                lines_.fail("expected a product and its demand, but found " +
                            text::quote(lines_.line()));
            const int product = number(tokens[0], "the product", 1, max_products) - 1;
            require_product(product, lines_.number());
            if (demand_line_[product] != 0)
                lines_.fail("product " + to_string(product + 1) + " was already listed on line " +
                            to_string(demand_line_[product]));
            demand_line_[product] = lines_.number();
            data_.demand[product] = number(tokens[1], "the demand", 0, max_quantity);
        }
        if (const auto absent = std::ranges::find(demand_line_, 0); absent != demand_line_.end())
            lines_.fail("DEMAND_SECTION ends without product " +
                        to_string(absent - demand_line_.begin() + 1) + ", but announces " +
                        to_string(products) + " products");
    }

    void require_product(int product, int line) const {
        if (product >= data_.products())
            lines_.fail_at(line, "there is no product " + to_string(product + 1) +
                                     ": DEMAND_SECTION announces " + to_string(data_.products()));
    }

    void read_offers() {
        offer_line_.resize(data_.markets);
        while (next_row()) read_market_offers();
        require_markets(offer_line_, 1, "OFFER_SECTION",
                        "; a market that sells nothing is listed with a count of 0");
        std::ranges::sort(data_.listings, {}, [](const Listing& listing) {
            return std::int64_t{listing.market} * max_products + listing.product;
        });
    }

    /// A long row may be wrapped over several lines.
    void read_market_offers() {
        std::vector<std::string_view> tokens = lines_.tokens();
        const int market = new_market(tokens[0], offer_line_);
        const std::string who = "market " + to_string(market + 1);
        if (tokens.size() < 2) lines_.fail(who + " lacks its number of offers");
        const int count = number(tokens[1], "the number of offers", 0, max_products);
        const std::size_t on_first_line = tokens.size() - 2;
        const std::size_t wanted = 2 + 3 * static_cast<std::size_t>(count);
        while (tokens.size() < wanted && next_row()) {
            const auto& more = lines_.tokens();
            tokens.insert(tokens.end(), more.begin(), more.end());
        }
        if (tokens.size() != wanted)
            lines_.fail_at(offer_line_[market], who + " announces " + to_string(count) +
                                                    " offers, which take " + to_string(3 * count) +
                                                    " numbers (product, price, quantity), but " +
                                                    to_string(on_first_line) + " follow");
        if (std::ssize(data_.listings) + count > max_markets_times_products)
            lines_.fail("the offers are above the limit of " +
                        to_string(max_markets_times_products));
        for (std::size_t at = 2; at < wanted; at += 3)
            data_.listings.push_back({market, number(tokens[at], "a product", 1, max_products) - 1,
                                      number(tokens[at + 1], "a price", 0, max_price),
                                      number(tokens[at + 2], "a quantity", 0, max_quantity)});
    }

    const MatrixForm& matrix_form() const {
        if (!has("EDGE_WEIGHT_FORMAT"))
            lines_.fail(
                "EDGE_WEIGHT_SECTION needs an EDGE_WEIGHT_FORMAT before it, such as "
                "FULL_MATRIX or UPPER_ROW");
        for (const MatrixForm& form : matrix_forms)
            if (form.name == weight_format_) return form;
        lines_.fail_at(seen_.at("EDGE_WEIGHT_FORMAT"),
                       "EDGE_WEIGHT_FORMAT is " + text::quote(weight_format_) +
                           "; only FULL_MATRIX, UPPER_ROW, LOWER_ROW, UPPER_DIAG_ROW and "
                           "LOWER_DIAG_ROW are read");
    }

    void read_matrix() {
        const int n = data_.markets;
        if (weight_type_ == "EUC_2D") {
            if (next_row())
                lines_.fail(
                    "distances are listed, but EDGE_WEIGHT_TYPE is EUC_2D; make it "
                    "EXPLICIT or remove them");
            return;
        }
        const MatrixForm& form = matrix_form();
        const std::string need = std::string(form.name) + " at DIMENSION " + to_string(n) +
                                 " has " + to_string(form.entries(n));
        std::vector<int> values;
        while (next_row()) {
            for (const std::string_view token : lines_.tokens()) {
                if (values.size() == form.entries(n)) lines_.fail("too many distances: " + need);
                // A diagonal often holds a huge number that stands for infinity.
                const bool large = text::parse_real(token).value_or(0) > max_distance;
                values.push_back(large ? -lines_.number()
                                       : number(token, "a distance", 0, max_distance));
            }
        }
        if (values.size() < form.entries(n))
            lines_.fail("EDGE_WEIGHT_SECTION ends after " + to_string(values.size()) +
                        " distances, but " + need);
        spread(values, form);
    }

    /// A negative value stands for one that is too large, on that line.
    void spread(const std::vector<int>& values, const MatrixForm& form) {
        const int n = data_.markets;
        data_.matrix.resize(static_cast<std::size_t>(n) * n);
        auto next = values.begin();
        for (int row = 0; row < n; ++row) {
            for (int column = 0; column < n; ++column) {
                if (!form.lists(row, column)) continue;
                const int value = *next++;
                if (column == row) continue;
                if (value < 0)
                    lines_.fail_at(-value, "the distance from market " + to_string(row + 1) +
                                               " to " + to_string(column + 1) +
                                               " is above the limit of " + to_string(max_distance));
                data_.matrix[row * n + column] = value;
                if (form.above != form.below) data_.matrix[column * n + row] = value;
            }
        }
    }

    void check_sections() const {
        for (const std::string key : {"DIMENSION", "DEMAND_SECTION", "OFFER_SECTION"})
            if (!has(key)) lines_.fail("the file ends without " + key);
        if (weight_type_ == "EUC_2D" && !data_.matrix.empty())
            lines_.fail_at(seen_.at("EDGE_WEIGHT_TYPE"), "EUC_2D follows a list of distances");
        if (weight_type_ == "EXPLICIT" && data_.matrix.empty())
            lines_.fail("the file ends without EDGE_WEIGHT_SECTION, which EXPLICIT calls for");
        if (data_.matrix.empty() && data_.x.empty())
            lines_.fail("the file ends without coordinates in a NODE_COORD_SECTION");
        if (weight_type_.empty() && data_.matrix.empty())
            warnings_.push_back(lines_.file() + " has no EDGE_WEIGHT_TYPE; EUC_2D is assumed");
    }

    void check_products() const {
        std::vector<std::int64_t> supply(data_.products());
        std::vector<std::int64_t> dearest(data_.products());
        const Listing* last = nullptr;
        for (const Listing& listing : data_.listings) {
            const int product = listing.product;
            require_product(product, offer_line_[listing.market]);
            if (last != nullptr && last->market == listing.market && last->product == product)
                lines_.fail_at(offer_line_[listing.market],
                               "market " + to_string(listing.market + 1) + " offers product " +
                                   to_string(product + 1) + " twice");
            last = &listing;
            supply[product] += std::min(listing.quantity, data_.demand[product]);
            dearest[product] = std::max<std::int64_t>(dearest[product], listing.price);
        }
        std::int64_t units = 0;
        std::int64_t bill = 0;
        for (int product = 0; product < data_.products(); ++product) {
            const int demand = data_.demand[product];
            const auto refuse = [&](const std::string& cause) {
                lines_.fail_at(demand_line_[product], "product " + to_string(product + 1) + cause);
            };
            if (supply[product] < demand)
                refuse(" has a demand of " + to_string(demand) + ", but " +
                       (supply[product] == 0
                            ? "no market sells it"
                            : "all markets together supply only " + to_string(supply[product])));
            if (supply[product] > max_total_supply)
                refuse(" has a supply above the limit of " + to_string(max_total_supply));
            if ((units += demand) > max_total_demand)
                refuse(" takes the whole demand above the limit of " + to_string(max_total_demand));
            if ((bill += demand * dearest[product]) > max_bill)
                refuse(" takes the dearest purchases above the limit of " + to_string(max_bill));
        }
    }

    text::Lines lines_;
    std::vector<std::string>& warnings_;
    Data data_;
    std::map<std::string, int> seen_;  ///< Keywords and their lines.
    bool in_body_ = false;
    std::string weight_type_;
    std::string weight_format_;
    std::vector<int> demand_line_;
    std::vector<int> offer_line_;
};

}  // namespace

bool looks_like_instance(std::string_view bytes) {
    // With many coordinates the sections lie beyond the head, so the type counts too.
    const std::string head = text::canonical_head(bytes);
    for (const std::string_view mark : {"OFFER_SECTION", "TYPE:_TPP", "TYPE_:_TPP", "TYPE:TPP"})
        if (head.find(mark) != std::string::npos) return true;
    return head.find("DEMAND_SECTION") != std::string::npos &&
           head.find("CAPACITY") == std::string::npos;
}

Data read_instance(std::string_view bytes, const std::string& file,
                   std::vector<std::string>& warnings) {
    return Reader(bytes, file, warnings).read();
}

}  // namespace coevo::tpp
