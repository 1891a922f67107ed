#include "env/text/tour_line.hpp"

#include <algorithm>
#include <optional>

namespace coevo::text {
namespace {

using Numbers = std::vector<std::int64_t>;
using std::to_string;

/// Whether no number repeats, but for the first one at the end.
bool distinct(Numbers numbers) {
    if (numbers.size() > 1 && numbers.front() == numbers.back()) numbers.pop_back();
    std::ranges::sort(numbers);
    return std::ranges::adjacent_find(numbers) == numbers.end();
}

/// Takes whole rows that add up to `count` different nodes, and the return to the first one.
std::optional<Numbers> take_rows(ListsLeft& left, std::int64_t count) {
    Numbers nodes;
    std::size_t rows = 0;
    for (; rows < left.size() && std::ssize(nodes) < count; ++rows) {
        if (rows > 0 && (left[0].closed || !left[rows].bare())) break;
        nodes.insert(nodes.end(), left[rows].numbers.begin(), left[rows].numbers.end());
    }
    const bool returns = nodes.size() > 1 && nodes.front() == nodes.back();
    if (std::ssize(nodes) != count + (returns ? 1 : 0) || !distinct(nodes)) return std::nullopt;
    left = left.subspan(rows);
    return nodes;
}

/// Concorde writes the number of nodes, then ten of them a line.
std::optional<Numbers> take_counted(ListsLeft& left, int size, Visits visits) {
    if (!left[0].lone_number()) return std::nullopt;
    const std::int64_t count = left[0].numbers[0];
    if (count < 2 || count > size || (visits == Visits::all && count != size)) return std::nullopt;
    ListsLeft rest = left.subspan(1);
    std::optional<Numbers> nodes = take_rows(rest, count);
    if (nodes) left = rest;
    return nodes;
}

/// Concorde's linkern writes the numbers of nodes and edges, then `from to length` along the tour.
std::optional<Numbers> take_edges(const NumberLists& file, ListsLeft& left) {
    const Numbers& counts = left[0].numbers;
    if (!left[0].bare() || counts.size() != 2 || counts[0] != counts[1] || counts[0] < 2 ||
        left.size() < 2 || left[1].numbers.size() != 3)
        return std::nullopt;
    if (std::ssize(left) <= counts[0])
        file.fail(file.last_line, "there are fewer than the " + to_string(counts[0]) +
                                      " edges announced; the file may be cut short");
    Numbers nodes{left[1].numbers[0]};
    for (const NumberList& edge : left.subspan(1, counts[0])) {
        if (edge.numbers.size() != 3 || edge.numbers[0] != nodes.back())
            file.fail(edge.line, "expected the edge that leaves " + to_string(nodes.back()) +
                                     ", as `from to length`");
        nodes.push_back(edge.numbers[1]);
    }
    if (nodes.back() != nodes.front())
        file.fail(left[counts[0]].line, "the last edge does not lead back to the first node");
    left = left.subspan(counts[0] + 1);
    return nodes;
}

/// One node a line, up to a -1 or whatever else is no node.
Numbers take_column(ListsLeft& left, int size) {
    Numbers nodes = left[0].numbers;
    for (left = left.subspan(1); !left.empty() && left[0].lone_number(); left = left.subspan(1)) {
        const std::int64_t node = left[0].numbers[0];
        if (node < 0 || node > size || left[0].decimal) break;
        nodes.push_back(node);
    }
    return nodes;
}

Numbers take_nodes(const NumberLists& file, ListsLeft& left, int size, Visits visits,
                   FiledTour& tour) {
    for (;; left = left.subspan(1)) {
        tour.line = left[0].line;
        tour.cycle = true;
        if (auto nodes = take_edges(file, left)) return *nodes;
        tour.counted = true;
        if (auto nodes = take_counted(left, size, visits)) return *nodes;
        tour.counted = false;
        tour.cycle = left[0].section;
        if (left.size() > 1 && left[0].lone_number() && left[0].numbers[0] == size && size > 1 &&
            visits == Visits::all && std::ranges::count(left[1].numbers, 0) > 0)
            file.fail(file.last_line, "the tour does not have the " + to_string(size) +
                                          " different nodes announced; the file may be cut short");
        if (visits == Visits::all)
            if (auto nodes = take_rows(left, size)) return *nodes;
        if (!left[0].lone_number() || left.size() == 1) break;
        // A number on a line of its own before the tour is its value.
        const std::int64_t number = left[0].numbers[0];
        const bool may_be_node = number >= 0 && number <= size && !left[0].decimal;
        if (may_be_node && (number <= 1 || left[1].lone_number())) break;
    }
    if (!left[0].closed && left[0].numbers.size() == 1 && size > 1) return take_column(left, size);
    const Numbers& nodes = left[0].numbers;
    left = left.subspan(1);
    return nodes;
}

}  // namespace

FiledTour take_tour(const NumberLists& file, ListsLeft& left, int size, Visits visits) {
    if (left.empty())
        file.fail(file.last_line, "the file holds no tour; expected a line such as [1,3,2]");
    FiledTour tour;
    const bool section = left[0].section;
    const Numbers nodes = take_nodes(file, left, size, visits, tour);
    if (section && visits == Visits::all && file.dimension.value_or(size) != size)
        file.fail(tour.line, "the tour's DIMENSION is " + to_string(*file.dimension) +
                                 ", but the instance's is " + to_string(size));
    tour.zero_based = std::ranges::count(nodes, 0) > 0;
    if (tour.zero_based && std::ranges::count(nodes, size) > 0)
        file.fail(tour.line, "the tour holds both 0 and " + to_string(size) +
                                 ", so it is neither 0-based nor 1-based");
    for (const std::int64_t node : nodes)
        tour.nodes.push_back(static_cast<int>(tour.zero_based ? node : node - 1));
    return tour;
}

void put_tour_first(NumberLists& file) {
    std::vector<NumberList>& lists = file.lists;
    if (lists.empty() || lists[0].label != Label::choice ||
        std::ranges::count(lists, Label::tour, &NumberList::label) != 1)
        return;
    std::ranges::rotate(lists, std::ranges::find(lists, Label::tour, &NumberList::label));
}

void start_at_depot(std::vector<int>& nodes) {
    if (const auto depot = std::ranges::find(nodes, 0); depot != nodes.end())
        std::ranges::rotate(nodes, depot);
}

std::string write_list(std::span<const int> indices) {
    std::string line = "[";
    for (const int index : indices) {
        if (line.size() > 1) line += ',';
        line += to_string(std::int64_t{index} + 1);
    }
    return line + "]\n";
}

std::string write_tsplib_tour(std::string_view name, std::span<const int> nodes) {
    std::string title(name);
    std::ranges::replace_if(title, [](unsigned char c) { return c <= ' '; }, '_');
    std::string text = "NAME : " + title +
                       ".tour\nTYPE : TOUR\nDIMENSION : " + to_string(nodes.size()) +
                       "\nTOUR_SECTION\n";
    for (const int node : nodes) text += to_string(node + 1) + '\n';
    return text + "-1\nEOF\n";
}

}  // namespace coevo::text
