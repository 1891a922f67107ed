#include "env/ttp/scorer.hpp"

#include <algorithm>

#include "env/text/lines.hpp"

namespace coevo::ttp {
namespace {

using std::to_string;

/// Empty when there is none. Cities and items have the numbers that they have in files.
std::string tour_fault(const Data& data, const std::vector<int>& tour) {
    std::vector<bool> visited(data.cities.size());
    std::string fault;
    for (const int city : tour) {
        if (city < 0 || city >= data.num_cities())
            return "the tour visits city " + to_string(std::int64_t{city} + 1) +
                   ", but the cities are 1 to " + to_string(data.num_cities());
        if (visited[city] && fault.empty())
            fault = "the tour visits city " + to_string(city + 1) + " twice";
        visited[city] = true;
    }
    if (const auto missed = std::ranges::count(visited, false); missed > 0) {
        const auto first = std::find(visited.begin(), visited.end(), false) - visited.begin();
        fault += (fault.empty() ? "the tour" : " and") + (" misses city " + to_string(first + 1));
        if (missed > 1) fault += " and " + to_string(missed - 1) + " more";
    }
    if (fault.empty() && tour.front() != 0)
        return "the tour starts at city " + to_string(tour.front() + 1) + ", not at city 1";
    return fault;
}

std::string packing_fault(const Data& data, const std::vector<std::uint8_t>& packing) {
    if (packing.size() != data.items.size())
        return "the packing has " + to_string(packing.size()) + " entries, but there are " +
               to_string(data.items.size()) + " items";
    double weight = 0;
    for (std::size_t k = 0; k < packing.size(); ++k) {
        if (packing[k] > 1)
            return "item " + to_string(data.items[k].label) + " is picked more than once";
        if (packing[k] == 1) weight += data.items[k].weight;
    }
    if (weight <= data.capacity) return {};
    return "the items weigh " + text::format_number(weight) + ", but the capacity is " +
           text::format_number(data.capacity);
}

}  // namespace

double travel_time(const Data& data, const std::vector<int>& tour,
                   const std::vector<std::uint8_t>& packing) {
    std::vector<double> picked_at(data.cities.size());
    for (std::size_t k = 0; k < packing.size(); ++k)
        if (packing[k] != 0) picked_at[data.items[k].city] += data.items[k].weight;
    double load = 0;
    double time = 0;
    for (std::size_t k = 0; k < tour.size(); ++k) {
        load += picked_at[tour[k]];
        // With extreme speeds, rounding could take a full knapsack's below the minimum.
        const double speed = std::max(data.min_speed, data.max_speed - data.nu() * load);
        time += data.distance(tour[k], tour[(k + 1) % tour.size()]) / speed;
    }
    return time;
}

Score score(const Data& data, const std::vector<int>& tour,
            const std::vector<std::uint8_t>& packing) {
    std::string fault = tour_fault(data, tour);
    if (fault.empty()) fault = packing_fault(data, packing);
    if (!fault.empty()) return {.message = fault};
    double profit = 0;
    for (std::size_t k = 0; k < packing.size(); ++k)
        if (packing[k] != 0) profit += data.items[k].profit;
    return {.feasible = true, .objective = profit - data.rent * travel_time(data, tour, packing)};
}

}  // namespace coevo::ttp
