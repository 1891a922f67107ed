#include "env/ttp/layouts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace coevo::ttp {
namespace {

using Points = std::vector<tsp::Point>;

tsp::Point anywhere(double side, Rng& rng) {
    return {std::round(side * rng.uniform()), std::round(side * rng.uniform())};
}

/// Close to a standard normal, and unlike the library's the same everywhere.
double bell(Rng& rng) {
    double sum = -6;
    for (int k = 0; k < 12; ++k) sum += rng.uniform();
    return sum;
}

Points uniform(int count, double side, Rng& rng) {
    Points points(count);
    for (tsp::Point& point : points) point = anywhere(side, rng);
    return points;
}

Points clustered(int count, double side, Rng& rng) {
    const Points centres =
        uniform(3 + rng.below(2 + static_cast<int>(std::sqrt(count) / 2)), side, rng);
    std::vector<double> spreads(centres.size());
    for (double& spread : spreads)
        spread = side / std::sqrt(centres.size()) * (0.03 + 0.15 * rng.uniform());
    const double scattered = 0.1 * rng.below(2);
    Points points(count);
    for (tsp::Point& point : points) {
        const int k = rng.below(static_cast<int>(centres.size()));
        point = rng.uniform() < scattered
                    ? anywhere(side, rng)
                    : tsp::Point{std::round(centres[k].x + spreads[k] * bell(rng)),
                                 std::round(centres[k].y + spreads[k] * bell(rng))};
    }
    return points;
}

Points grid(int count, double side, Rng& rng) {
    const int cells = 2 + static_cast<int>(std::sqrt(count) * (1.5 + 2.5 * rng.uniform()));
    const double pitch = std::max(1.0, std::round(side / cells));
    const int longest = std::clamp(cells / 3, 2, 24);
    std::set<std::pair<int, int>> drilled;
    Points points;
    while (std::ssize(points) < count) {
        const int left = rng.below(cells);
        const int top = rng.below(cells);
        const int length = 1 + rng.below(longest);
        const int rows = 1 + rng.below(4);
        const bool upright = rng.below(2) == 0;
        for (int k = 0; k < length * rows && std::ssize(points) < count; ++k) {
            const int x = left + (upright ? k / length : k % length);
            const int y = top + (upright ? k % length : k / length);
            if (drilled.emplace(x, y).second) points.push_back({x * pitch, y * pitch});
        }
    }
    return points;
}

}  // namespace

Points place_cities(Layout layout, int count, double side, Rng& rng) {
    if (layout == Layout::clustered) return clustered(count, side, rng);
    return layout == Layout::grid ? grid(count, side, rng) : uniform(count, side, rng);
}

}  // namespace coevo::ttp
