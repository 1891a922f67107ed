#include "env/ttp/plot.hpp"

#include <algorithm>

#include "env/text/svg_map.hpp"

namespace coevo::ttp {

std::string plot(const Data& data, const Candidate& solution, const std::string& title) {
    const std::vector<int>& tour = solution.tour;
    text::TourMap map{.title = title,
                      .points = data.cities,
                      .tour = tour,
                      .shade_label = "load, empty to full",
                      .marks = std::vector<double>(data.cities.size()),
                      .mark_label = "weight picked",
                      .profile_label = "load against distance travelled; the top is the capacity"};
    for (int k = 0; k < data.num_items(); ++k)
        if (solution.packing[k] != 0) map.marks[data.items[k].city] += data.items[k].weight;
    double load = 0;
    double travelled = 0;
    for (std::size_t k = 0; k < tour.size(); ++k) {
        load += map.marks[tour[k]];
        map.shades.push_back(load / std::max(data.capacity, 1.0));
        map.profile.push_back({travelled, map.shades.back()});
        travelled += data.distance(tour[k], tour[(k + 1) % tour.size()]);
    }
    for (tsp::Point& step : map.profile) step.x /= std::max(travelled, 1.0);
    return text::draw(map);
}

}  // namespace coevo::ttp
