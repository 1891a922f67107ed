#include "env/tsp/graph.hpp"

namespace coevo::tsp {
namespace {

constexpr int candidate_count = 10;
constexpr int per_quadrant = 2;
/// Beyond this a matrix leaves the cache, and a square root is as quick.
constexpr int largest_tabulated = 256;

std::vector<std::int64_t> tabulate(int n, const std::function<std::int64_t(int, int)>& length) {
    const auto width = static_cast<std::size_t>(n);
    std::vector<std::int64_t> matrix(width * width);
    for (int a = 0; a < n; ++a)
        for (int b = a + 1; b < n; ++b)
            matrix[a * width + b] = matrix[b * width + a] = length(a, b);
    return matrix;
}

}  // namespace

Graph::Graph(std::span<const Point> points, Rounding rounding)
    : size_(static_cast<int>(points.size())),
      points_(points.begin(), points.end()),
      rounding_(rounding),
      candidates_(quadrant_neighbors(points, candidate_count, per_quadrant)) {
    if (size_ <= largest_tabulated)
        matrix_ = tabulate(size_, [this](int a, int b) { return distance(a, b); });
    measure_candidates();
}

Graph::Graph(int n, const std::function<std::int64_t(int, int)>& length)
    : size_(n),
      matrix_(tabulate(n, length)),
      candidates_(nearest_neighbors(matrix_, n, candidate_count)) {
    measure_candidates();
}

void Graph::measure_candidates() {
    lengths_.reserve(candidates_.flat.size());
    for (int a = 0; a < size_; ++a)
        for (const int b : candidates_.of(a)) lengths_.push_back(distance(a, b));
}

std::int64_t Graph::length(std::span<const int> tour) const {
    std::int64_t sum = 0;
    for (std::size_t k = 0; k < tour.size(); ++k)
        sum += distance(tour[k], tour[k + 1 < tour.size() ? k + 1 : 0]);
    return sum;
}

std::int64_t Graph::work() const {
    return candidates_.work + static_cast<std::int64_t>(2 * matrix_.size() + 3 * lengths_.size());
}

}  // namespace coevo::tsp
