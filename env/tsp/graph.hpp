#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "env/tsp/geometry.hpp"
#include "env/tsp/neighbors.hpp"

namespace coevo::tsp {

/// A symmetric TSP on nodes 0..n-1 with its candidate edges. Build it once for many searches.
class Graph {
public:
    /// From coordinates, in O(n log n); only small graphs keep a matrix.
    Graph(std::span<const Point> points, Rounding rounding);
    /// From any distances, in O(n^2). `length(a, b)` is asked once for each a < b. For a subset of
    /// nodes, pass `length = [&](int a, int b) { return d(nodes[a], nodes[b]); }` and map back.
    Graph(int n, const std::function<std::int64_t(int, int)>& length);

    int size() const { return size_; }
    std::int64_t distance(int a, int b) const {
        if (matrix_.empty()) return tsp::distance(points_[a], points_[b], rounding_);
        return matrix_[static_cast<std::size_t>(a) * size_ + b];
    }
    std::int64_t length(std::span<const int> tour) const;

    /// Quadrant neighbours for coordinates, else the nearest.
    const Neighbors& candidates() const { return candidates_; }
    /// The distances to candidates().of(node).
    const std::int64_t* candidate_lengths(int node) const {
        return lengths_.data() + static_cast<std::size_t>(node) * candidates_.width;
    }
    /// Empty when the graph has no coordinates.
    std::span<const Point> points() const { return points_; }
    /// What building it cost, in units of about a nanosecond.
    std::int64_t work() const;

private:
    void measure_candidates();

    int size_;
    std::vector<Point> points_;
    Rounding rounding_ = Rounding::nearest;
    std::vector<std::int64_t> matrix_;
    Neighbors candidates_;
    std::vector<std::int64_t> lengths_;
};

}  // namespace coevo::tsp
