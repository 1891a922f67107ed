#include "env/ttp/solution_file.hpp"

#include <algorithm>

#include "env/text/tour_line.hpp"

namespace coevo::ttp {
namespace {

using std::to_string;
using List = std::vector<std::int64_t>;

/// Whether the list has one flag for each item, rather than the numbers of the picked ones.
bool is_flags(const Data& data, const text::Lines& lines, const List& list, bool zero_based_tour) {
    const auto zeros = std::ranges::count(list, 0);
    const auto ones = std::ranges::count(list, 1);
    if (list.empty() || zeros + ones != std::ssize(list)) return false;
    if (list.size() != data.items.size()) {
        if (list.size() <= 2) return false;
        lines.fail("the packing has " + to_string(list.size()) +
                   " flags of 0 or 1, but there are " + to_string(data.items.size()) + " items");
    }
    if (zero_based_tour && zeros == 1 && ones <= 1)
        lines.fail(
            "the packing is ambiguous: it may be flags of 0 or 1, or items numbered from 0 like "
            "the tour; number both from 1");
    return true;
}

/// Beside a 0-based tour, only the first or the last item shows how the items are numbered.
bool is_zero_based(const Data& data, const text::Lines& lines, const List& list) {
    if (list.empty() || data.items.empty()) return false;
    if (std::ranges::count(list, 0) > 0) return true;
    if (std::ranges::max(list) >= data.num_items()) return false;
    lines.fail(
        "the packing is ambiguous: the tour is numbered from 0, and the items may be numbered "
        "from 0 or from 1; number both from 1, or give a flag of 0 or 1 for each item");
}

std::vector<std::uint8_t> read_packing(const Data& data, text::Lines& lines, bool zero_based_tour) {
    const List list = text::read_list(lines);
    if (is_flags(data, lines, list, zero_based_tour)) return {list.begin(), list.end()};
    const bool zero_based = zero_based_tour && is_zero_based(data, lines, list);
    std::vector<std::uint8_t> packing(data.items.size());
    for (const std::int64_t number : list) {
        std::int64_t index = number;
        if (!zero_based) {
            const auto item = std::ranges::lower_bound(data.items, number, {}, &Data::Item::label);
            const bool found = item != data.items.end() && item->label == number;
            index = found ? item - data.items.begin() : -1;
        }
        if (index < 0 || index >= data.num_items())
            lines.fail("the instance has no item " + to_string(number) +
                       (number == 0 ? "; number the items from 1, like the tour" : ""));
        packing[index] = packing[index] == 0 ? 1 : 2;
    }
    return packing;
}

}  // namespace

Candidate read_solution(const Data& data, std::string_view bytes, const std::string& file) {
    text::Lines lines(bytes, file);
    bool zero_based = false;
    Candidate solution{text::read_nodes(lines, data.num_cities(), zero_based),
                       std::vector<std::uint8_t>(data.items.size())};
    std::vector<int>& tour = solution.tour;
    if (tour.size() > data.cities.size() && tour.front() == tour.back()) tour.pop_back();
    if (!text::next_list(lines)) return solution;
    solution.packing = read_packing(data, lines, zero_based);
    if (text::next_list(lines))
        lines.fail(
            "a third list follows the tour and the items; a file holds one solution, with "
            "each list on one line or in brackets");
    return solution;
}

std::string write_solution(const Data& data, const Candidate& solution) {
    std::vector<int> picked;
    for (std::size_t k = 0; k < std::min(solution.packing.size(), data.items.size()); ++k)
        picked.insert(picked.end(), solution.packing[k], data.items[k].label - 1);
    return text::write_list(solution.tour) + text::write_list(picked);
}

}  // namespace coevo::ttp
