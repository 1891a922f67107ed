#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "env/tsp/geometry.hpp"

namespace coevo::tsp {

/// `width` other nodes for each node, nearest first. The same on every machine.
struct Neighbors {
    int width = 0;
    std::vector<int> flat;  ///< Node a's list starts at a * width.
    std::int64_t work = 0;  ///< What finding them cost, in units of about a nanosecond.

    std::span<const int> of(int node) const {
        const auto count = static_cast<std::size_t>(width);
        return {flat.data() + static_cast<std::size_t>(node) * count, count};
    }
};

/// The min(count, n - 1) nearest, from a k-d tree. Ties go to the lower index, except among more
/// than `count` nodes at one point, where each lists those that follow it, cyclically.
Neighbors nearest_neighbors(std::span<const Point> points, int count);

/// The `per_quadrant` nearest in each of the four quadrants, filled up to min(count, n - 1) with
/// the nearest of the rest. Unlike the nearest alone, these join clusters.
Neighbors quadrant_neighbors(std::span<const Point> points, int count, int per_quadrant);

/// The min(count, n - 1) smallest entries of each row of a row-major n x n matrix.
Neighbors nearest_neighbors(std::span<const std::int64_t> matrix, int n, int count);

}  // namespace coevo::tsp
