#include "env/tpp/plot.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "env/text/svg_map.hpp"

namespace coevo::tpp {
namespace {

void place_on_circle(const std::vector<int>& markets, double radius,
                     std::vector<tsp::Point>& points) {
    for (std::size_t i = 0; i < markets.size(); ++i) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(markets.size());
        points[markets[i]] = {radius * std::sin(angle), radius * std::cos(angle)};
    }
}

std::vector<tsp::Point> layout(const Data& data, const std::vector<int>& tour) {
    std::vector<tsp::Point> points(data.markets);
    if (data.x.empty()) {
        std::vector<int> unvisited;
        for (int market = 0; market < data.markets; ++market)
            if (std::ranges::count(tour, market) == 0) unvisited.push_back(market);
        place_on_circle(tour, 1, points);
        place_on_circle(unvisited, 0.7, points);
    } else {
        for (int market = 0; market < data.markets; ++market)
            points[market] = {data.x[market], data.y[market]};
    }
    return points;
}

}  // namespace

std::string plot(const Data& data, const SolutionData& solution, const std::string& title) {
    const std::vector<tsp::Point> points = layout(data, solution.tour);
    text::TourMap map{title + (data.x.empty() ? " (schematic)" : ""), points, solution.tour};
    map.marks.resize(data.markets);
    for (const Bought& purchase : solution.purchases)
        if (purchase.quantity > 0) map.marks[purchase.market] += purchase.quantity;
    map.mark_label = "units bought";
    const double total = std::max(1.0, std::accumulate(map.marks.begin(), map.marks.end(), 0.0));
    double bought = 0;
    for (const int market : solution.tour)
        map.shades.push_back((bought += map.marks[market]) / total);
    map.shade_label = "demand met";
    return text::draw(map);
}

}  // namespace coevo::tpp
