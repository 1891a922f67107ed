#include "env/ttp/search/model.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace coevo::ttp::detail {
namespace {

/// Beyond this a matrix leaves the cache, and a square root is as quick.
constexpr int largest_tabulated = 640;

std::vector<std::uint32_t> tabulate(const Data& data) {
    const std::size_t n = data.cities.size();
    if (n > largest_tabulated) return {};
    std::vector<std::uint32_t> matrix(n * n);
    for (std::size_t a = 0; a < n; ++a)
        for (std::size_t b = 0; b < a; ++b)
            matrix[a * n + b] = matrix[b * n + a] = static_cast<std::uint32_t>(
                tsp::distance(data.cities[a], data.cities[b], data.rounding));
    return matrix;
}

void arrange_offers(Model& model) {
    model.row.assign(model.n + 1, 0);
    for (const ItemInfo& item : model.items)
        if (item.weight <= model.capacity) ++model.row[item.city + 1];
    std::partial_sum(model.row.begin(), model.row.end(), model.row.begin());
    std::vector<int> next = model.row;
    std::vector<int>& order = model.offered_item;
    order.resize(model.row.back());
    for (int i = 0; i < model.m; ++i)
        if (model.items[i].weight <= model.capacity) order[next[model.items[i].city]++] = i;
    for (int city = 0; city < model.n; ++city)
        std::ranges::sort(order.begin() + model.row[city], order.begin() + model.row[city + 1], {},
                          [&](int i) { return std::pair(-profit_ratio(model.items[i]), i); });
    for (const int i : order)
        model.offers.push_back({model.items[i].profit, model.items[i].weight});
}

void refuse(const char* caller, const std::string& fault) {
    if (!fault.empty()) coevo_misuse((std::string(caller) + ": " + fault).c_str());
}

}  // namespace

Tour turned_round(Tour tour) {
    std::reverse(tour.begin() + 1, tour.end());
    return tour;
}

double profit_ratio(const ItemInfo& item) {
    return item.weight > 0 ? item.profit / item.weight : std::numeric_limits<double>::infinity();
}

Model::Model(const Data& data)
    : n(data.num_cities()),
      m(data.num_items()),
      capacity(data.capacity),
      min_speed(data.min_speed),
      max_speed(data.max_speed),
      nu(data.nu()),
      rent(data.rent),
      points(data.cities),
      rounding(data.rounding),
      graph(data.cities, data.rounding),
      matrix(tabulate(data)),
      piece_work(matrix.empty() ? 12 : 8),
      width(graph.candidates().width) {
    for (int city = 0; city < n; ++city)
        for (const int other : graph.candidates().of(city))
            candidates.push_back({other, static_cast<std::uint32_t>(distance(city, other))});
    for (const Data::Item& item : data.items) {
        items.push_back({item.profit, item.weight, item.city});
        total_profit += item.profit;
    }
    arrange_offers(*this);
    charge(graph.work() + std::ssize(matrix) + std::int64_t{40} * (n + m));
}

std::string Model::tour_fault(const Tour& tour) const {
    charge(20 + n / 2);
    if (std::ssize(tour) != n)
        return "the tour has " + std::to_string(tour.size()) + " cities instead of " +
               std::to_string(n);
    if (tour[0] != 0) return "the tour starts with city " + std::to_string(tour[0]) + ", not 0";
    std::vector<std::uint8_t> seen(n);
    for (const int city : tour) {
        if (city < 0 || city >= n)
            return "the tour holds city " + std::to_string(city) + ", outside 0.." +
                   std::to_string(n - 1);
        if (seen[city] != 0) return "the tour visits city " + std::to_string(city) + " twice";
        seen[city] = 1;
    }
    return {};
}

std::string Model::packing_fault(const Packing& packing) const {
    charge(5 + m / 16);
    if (std::ssize(packing) != m)
        return "the packing has " + std::to_string(packing.size()) + " entries for " +
               std::to_string(m) + " items";
    std::uint8_t bits = 0;
    for (const std::uint8_t entry : packing) bits |= entry;
    return bits > 1 ? "the packing holds a value other than 0 and 1" : "";
}

void Model::require_tour(const char* caller, const Tour& tour) const {
    refuse(caller, tour_fault(tour));
}

void Model::require_solution(const char* caller, const Tour& tour, const Packing& packing) const {
    require_tour(caller, tour);
    refuse(caller, packing_fault(packing));
    if (weight_of(packing) > capacity) refuse(caller, "the packing is heavier than env.capacity()");
}

double Model::weight_of(const Packing& packing) const {
    charge(m);
    double weight = 0;
    for (int i = 0; i < m; ++i) weight += items[i].weight * packing[i];
    return weight;
}

double Model::evaluate(const Tour& tour, const Packing& packing) const {
    charge_pass(30 + m + std::int64_t{matrix.empty() ? 3 : 2} * n);
    std::vector<double> city_weight(n);
    double profit = 0;
    for (int i = 0; i < m; ++i) {
        profit += items[i].profit * packing[i];
        city_weight[items[i].city] += items[i].weight * packing[i];
    }
    double load = 0;
    double time = 0;
    for (int k = 0; k < n; ++k) {
        load += city_weight[tour[k]];
        time += distance(tour[k], k + 1 < n ? tour[k + 1] : 0) / speed(load);
    }
    return load > capacity ? -std::numeric_limits<double>::infinity() : profit - rent * time;
}

}  // namespace coevo::ttp::detail
