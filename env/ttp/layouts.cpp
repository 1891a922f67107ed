#include "env/ttp/layouts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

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

/// Cities on a lattice, none twice, up to a given number.
class Lattice {
public:
    Lattice(int count, double pitch) : count_(count), pitch_(std::max(1.0, std::round(pitch))) {}

    bool full() const { return std::ssize(points_) == count_; }
    void add(int x, int y) {
        if (!full() && taken_.emplace(x, y).second) points_.push_back({x * pitch_, y * pitch_});
    }
    /// With any of them as the first.
    Points points(Rng& rng) {
        std::swap(points_[0], points_[rng.below(count_)]);
        return points_;
    }

private:
    int count_;
    double pitch_;
    std::set<std::pair<int, int>> taken_;
    Points points_;
};

Points dense(int count, double side, Rng& rng) {
    const int cells = 4 + static_cast<int>(std::sqrt(count) * (4 + 6 * rng.uniform()));
    const int largest = 1 + count / (2 + rng.below(6));
    Lattice lattice(count, 3 * side / cells);
    while (!lattice.full()) {
        const int size = rng.below(3) == 0 ? 1 : 1 + rng.below(largest);
        const int rows = 1 + rng.below(1 + static_cast<int>(std::sqrt(size)));
        const int left = rng.below(cells);
        const int top = rng.below(cells);
        const bool upright = rng.below(3) == 0;
        for (int k = 0; k < size; ++k)
            lattice.add(left + (upright ? k % rows : k / rows),
                        top + (upright ? k / rows : k % rows));
    }
    return lattice.points(rng);
}

Points lines(int count, double side, Rng& rng) {
    const int cells = 4 + static_cast<int>(std::sqrt(count) * (2 + 2 * rng.uniform()));
    const int spacing = 2 + rng.below(4);
    Lattice lattice(count, 2 * side / cells);
    while (!lattice.full()) {
        const int length = 1 + cells / 8 + rng.below(cells / 2);
        const int left = rng.below(cells - length + 1);
        const int top = spacing * rng.below(1 + cells / spacing);
        const int step = rng.below(4) == 0 ? 2 : 1;
        const int rows = 1 + rng.below(2);
        for (int row = 0; row < rows; ++row)
            for (int x = 0; x < length; x += step) lattice.add(left + x, top + row);
        for (int stray = rng.below(1 + length / 4); stray > 0; --stray) {
            const int x = rng.below(cells + cells / 4);
            lattice.add(x, rng.below(cells));
        }
    }
    return lattice.points(rng);
}

}  // namespace

Points place_cities(Layout layout, int count, double side, Rng& rng) {
    constexpr std::array placers{uniform, clustered, grid, dense, lines};
    return placers[static_cast<std::size_t>(layout)](count, side, rng);
}

}  // namespace coevo::ttp
