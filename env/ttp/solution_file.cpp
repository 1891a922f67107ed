#include "env/ttp/solution_file.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "env/text/lines.hpp"
#include "env/text/tour_line.hpp"

namespace coevo::ttp {
namespace {

using std::to_string;
using text::Label;
using text::NumberList;
using Numbers = std::vector<std::int64_t>;
using Picks = std::vector<std::uint8_t>;  ///< By item; 2 for one that is picked more than once.

struct Form {
    const char* name;
    const char* meaning;
};

constexpr Form item_order{"item-order", "flags in the order of the instance's items"};
constexpr Form tour_order{"tour-order", "flags in the order in which the tour meets the items"};
constexpr Form from_one{"from-1", "items numbered as in the instance"};
constexpr Form from_zero{"from-0", "items numbered from 0"};
constexpr Form cities{"cities", "each item's city where it is picked, and 0 where not"};

bool all_flags(const Numbers& numbers) {
    return std::ranges::all_of(numbers, [](std::int64_t flag) { return flag == 0 || flag == 1; });
}

/// The index of an item; -1 if there is none of that number.
std::int64_t item_of(const Data& data, std::int64_t number, bool zero_based) {
    if (zero_based) return number >= 0 && number < data.num_items() ? number : -1;
    const auto item = std::ranges::lower_bound(data.items, number, {}, &Data::Item::label);
    return item != data.items.end() && item->label == number ? item - data.items.begin() : -1;
}

std::optional<Picks> as_item_numbers(const Data& data, const Numbers& numbers, bool zero_based) {
    Picks picks(data.items.size());
    for (const std::int64_t number : numbers) {
        const std::int64_t item = item_of(data, number, zero_based);
        if (item < 0) return std::nullopt;
        picks[item] = picks[item] == 0 ? 1 : 2;
    }
    return picks;
}

std::optional<Picks> as_cities(const Data& data, const Numbers& numbers, bool zero_based) {
    if (numbers.size() != data.items.size()) return std::nullopt;
    Picks picks;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        if (numbers[k] > 0 && numbers[k] != data.items[k].city + (zero_based ? 0 : 1))
            return std::nullopt;
        picks.push_back(numbers[k] > 0 ? 1 : 0);
    }
    return picks;
}

/// The reference Java evaluator's plan: the items of the tour's second city, then of its third...
Picks as_flags_along(const Data& data, const Numbers& flags, const std::vector<int>& tour) {
    std::vector<std::size_t> position(data.cities.size());
    for (std::size_t at = 0; at < tour.size(); ++at)
        if (tour[at] >= 0 && tour[at] < data.num_cities()) position[tour[at]] = at;
    std::vector<int> met(flags.size());
    std::iota(met.begin(), met.end(), 0);
    std::ranges::stable_sort(met, {}, [&](int item) { return position[data.items[item].city]; });
    Picks picks(flags.size());
    for (std::size_t k = 0; k < flags.size(); ++k) picks[met[k]] = flags[k] != 0 ? 1 : 0;
    return picks;
}

class SolutionReader {
public:
    SolutionReader(const Data& data, std::string_view bytes, const std::string& file)
        : data_(data), file_(text::scan_lists(bytes, file)) {
        text::put_tour_first(file_);
        left_ = file_.lists;
    }

    std::vector<text::FiledSolution> read() {
        std::vector<text::FiledSolution> all;
        do {
            filed_ = {};
            read_one();
            all.push_back(std::move(filed_));
            if (!left_.empty() && left_[0].label != Label::tour &&
                (left_[0].label == Label::choice ||
                 std::ssize(left_[0].numbers) < data_.num_cities()))
                file_.fail(left_[0].line,
                           "a third list follows the tour and the items; put a list that spans "
                           "lines in brackets");
        } while (!left_.empty());
        if (all.size() == 1 && all[0].tour_alone) warn_of_unread_items(all[0]);
        return all;
    }

private:
    void read_one() {
        tour_ = text::take_tour(file_, left_, data_.num_cities(), text::Visits::all);
        std::vector<int>& nodes = tour_.nodes;
        if (nodes.size() > data_.cities.size() && nodes.front() == nodes.back()) nodes.pop_back();
        const std::optional<NumberList> plan = take_plan();
        filed_.place = file_.file + ":" + to_string(plan ? plan->line : tour_.line);
        filed_.tour_alone = !plan || plan->numbers.empty();
        if (tour_.cycle && filed_.tour_alone) text::start_at_depot(nodes);
        if (filed_.tour_alone)
            offer(from_one, Picks(data_.items.size()));
        else
            interpret(*plan);
        // What solvers print after a solution: its objective, profit or time.
        while (!left_.empty() && left_[0].bare() &&
               (left_[0].numbers.size() == 1 ||
                (left_[0].decimal && std::ssize(left_[0].numbers) < data_.num_cities())))
            left_ = left_.subspan(1);
    }

    NumberList pop() {
        const NumberList& list = left_[0];
        left_ = left_.subspan(1);
        return list;
    }

    /// The list after the tour, joined with the rows that continue it.
    std::optional<NumberList> take_plan() {
        // The -1 that ends a tour, or a negative objective.
        while (!left_.empty() && left_[0].lone_number() && left_[0].numbers[0] < 0) pop();
        if (left_.empty() || left_[0].label == Label::tour) return std::nullopt;
        NumberList plan = pop();
        if (plan.closed) return plan;
        if (tour_.counted && plan.lone_number()) {
            const std::int64_t count = plan.numbers[0];
            if (count == 0 && left_.empty()) return std::nullopt;
            if (!left_.empty() && std::ssize(left_[0].numbers) == count) return pop();
        }
        Numbers joined = plan.numbers;
        std::size_t rows = 0;
        for (; rows < left_.size() && left_[rows].bare() && joined.size() < data_.items.size();
             ++rows)
            joined.insert(joined.end(), left_[rows].numbers.begin(), left_[rows].numbers.end());
        if (joined.size() == data_.items.size() &&
            (all_flags(joined) || as_cities(data_, joined, tour_.zero_based))) {
            plan.numbers = std::move(joined);
            left_ = left_.subspan(rows);
        } else {
            continue_items(plan);
        }
        return plan;
    }

    /// Items one a line. A second row of one number alone may as well be the solution's value.
    void continue_items(NumberList& plan) {
        const auto is_item = [&](const NumberList& row) {
            return row.lone_number() && (!row.decimal || plan.decimal) &&
                   (item_of(data_, row.numbers[0], false) >= 0 || row.numbers[0] == 0);
        };
        const std::size_t rows = std::ranges::find_if_not(left_, is_item) - left_.begin();
        if (rows == 1 && plan.label == Label::none) {
            filed_.warnings.push_back(file_.at(
                left_[0].line, to_string(left_[0].numbers[0]) +
                                   " is taken for a reported value; if it is one more item, put "
                                   "the items in brackets"));
            return;
        }
        for (std::size_t row = 0; row < rows; ++row) plan.numbers.push_back(pop().numbers[0]);
    }

    void offer(const Form& form, const Picks& picks, bool on_request = false) {
        filed_.readings.push_back(
            {form.name, form.meaning, encode_solution(tour_.nodes, picks), on_request});
    }

    void interpret(const NumberList& plan) {
        Numbers numbers = plan.numbers;
        if (const std::string digits = to_string(numbers[0]);
            numbers.size() == 1 && digits.size() == data_.items.size() && digits.size() > 1 &&
            digits.find_first_not_of("01") == std::string::npos) {
            numbers.clear();
            for (const char digit : digits) numbers.push_back(digit - '0');
        }
        if (all_flags(numbers) && numbers.size() == data_.items.size()) return offer_flags(numbers);
        if (all_flags(numbers) && numbers.size() > 2)
            file_.fail(plan.line, "the packing has " + to_string(numbers.size()) +
                                      " flags of 0 or 1, but there are " +
                                      to_string(data_.items.size()) + " items");
        offer_numbers(numbers, plan.line);
    }

    void offer_flags(const Numbers& flags) {
        offer(item_order, Picks(flags.begin(), flags.end()));
        offer(tour_order, as_flags_along(data_, flags, tour_.nodes));
        if (!tour_.zero_based || std::ranges::count(flags, 0) != 1 || flags.size() > 2) return;
        offer(from_zero, as_item_numbers(data_, flags, true).value_or(Picks()));
        filed_.doubt =
            "the packing is ambiguous: it may be flags of 0 or 1, or items numbered from 0 like "
            "the tour; number both from 1";
    }

    void offer_numbers(const Numbers& numbers, int line) {
        std::optional<Picks> one = as_item_numbers(data_, numbers, false);
        std::optional<Picks> zero = as_item_numbers(data_, numbers, true);
        std::optional<Picks> by_city = as_cities(data_, numbers, false);
        if (!by_city && tour_.zero_based) by_city = as_cities(data_, numbers, true);
        for (std::optional<Picks>* listed : {&one, &zero})
            if (by_city && *listed && std::ranges::count(**listed, 2) > 0) listed->reset();

        if (one) offer(from_one, *one);
        if (zero && tour_.zero_based) offer(from_zero, *zero);
        if (by_city) offer(cities, *by_city);
        if (one && zero && tour_.zero_based)
            filed_.doubt =
                "the packing is ambiguous: the tour is numbered from 0, and the items may be "
                "numbered from 0 or from 1; number both from 1, or give a flag of 0 or 1 for each "
                "item";
        if (filed_.readings.empty()) filed_.doubt = unknown_item(numbers);
        if (zero && !tour_.zero_based) offer(from_zero, *zero, !filed_.readings.empty());
        if (filed_.readings.empty()) file_.fail(line, filed_.doubt);
    }

    std::string unknown_item(const Numbers& numbers) const {
        const bool zero_based = tour_.zero_based && std::ranges::count(numbers, 0) > 0;
        const std::int64_t number = *std::ranges::find_if(
            numbers, [&](std::int64_t each) { return item_of(data_, each, zero_based) < 0; });
        return "the instance has no item " + to_string(number) +
               (number == 0 ? "; number the items from 1, like the tour" : "");
    }

    void warn_of_unread_items(text::FiledSolution& filed) const {
        if (file_.skipped_line != 0)
            filed.warnings.push_back(
                file_.at(file_.skipped_line,
                         "this list is not taken for the items, so none counts as picked; if it is "
                         "them, label it `items:`"));
        for (const auto& [text, line] : file_.prose) {
            const std::size_t digit = text.find_first_of("0123456789");
            if (digit == std::string::npos || line < tour_.line ||
                text::label_of(text.substr(0, digit)) != Label::choice)
                continue;
            filed.warnings.push_back(file_.at(
                line, text::quote(text) + " is not a list of items, so none counts as picked"));
            return;
        }
    }

    const Data& data_;
    text::NumberLists file_;
    text::ListsLeft left_;
    text::FiledTour tour_;
    text::FiledSolution filed_;
};

}  // namespace

std::vector<text::FiledSolution> read_solutions(const Data& data, std::string_view bytes,
                                                const std::string& file) {
    return SolutionReader(data, bytes, file).read();
}

std::vector<std::string> reading_names() {
    return {item_order.name, tour_order.name, from_one.name, from_zero.name, cities.name};
}

Candidate read_solution(const Data& data, std::string_view bytes, const std::string& file) {
    return decode_solution(text::sole_solution(read_solutions(data, bytes, file))).value();
}

std::string write_solution(const Data& data, const Candidate& solution) {
    std::vector<int> picked;
    for (std::size_t k = 0; k < std::min(solution.packing.size(), data.items.size()); ++k)
        picked.insert(picked.end(), solution.packing[k], data.items[k].label - 1);
    return text::write_list(solution.tour) + text::write_list(picked);
}

}  // namespace coevo::ttp
