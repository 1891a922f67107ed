#include "env/tsp/neighbors.hpp"

#include <algorithm>
#include <array>
#include <nanoflann.hpp>
#include <numeric>
#include <tuple>
#include <utility>

namespace coevo::tsp {
namespace {

constexpr double outside = 1e300;
constexpr double unbounded = 1e200;
constexpr std::int64_t work_per_query = 500;
constexpr std::int64_t work_per_neighbor = 90;

/// A squared distance and an index, so that ties go to the lower index.
using Ranked = std::pair<double, int>;

double squared(const Point& a, const Point& b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/// The distinct points, ordered by their lowest node. A k-d tree cannot prune among equal points.
class Sites {
public:
    explicit Sites(std::span<const Point> points) : nodes_(points.size()) {
        std::iota(nodes_.begin(), nodes_.end(), 0);
        std::ranges::sort(nodes_, {}, [&](int a) { return std::tie(points[a].x, points[a].y); });
        for (auto first = nodes_.begin(); first != nodes_.end();) {
            const auto last = std::find_if(first, nodes_.end(),
                                           [&](int a) { return points[a] != points[*first]; });
            std::sort(first, last);
            members.emplace_back(first, last);
            first = last;
        }
        std::ranges::sort(members, {}, [](std::span<const int> nodes) { return nodes.front(); });
        for (const auto nodes : members) places.push_back(points[nodes.front()]);
    }

    std::vector<std::span<const int>> members;
    std::vector<Point> places;

private:
    std::vector<int> nodes_;
};

struct Cloud {
    std::vector<Point> points;
    /// For each axis, the side of the query on which points count; 0 is both.
    std::array<double, 2> sides{};

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t index, std::size_t axis) const {
        return axis == 0 ? points[index].x : points[index].y;
    }
    template <class Box>
    bool kdtree_get_bbox(Box&) const {
        return false;
    }
};

/// Squared distance, huge on the wrong side, so that the tree prunes by quadrant as well.
struct SidedMetric {
    using ElementType = double;
    using DistanceType = double;

    explicit SidedMetric(const Cloud& source) : cloud(source) {}
    double accum_dist(double query, double other, std::size_t axis) const {
        const double step = other - query;
        return step * cloud.sides[axis] < 0 ? outside : step * step;
    }
    double evalMetric(const double* query, std::uint32_t index, std::size_t) const {
        const Point& point = cloud.points[index];
        return accum_dist(query[0], point.x, 0) + accum_dist(query[1], point.y, 1);
    }

    const Cloud& cloud;
};

/// A nanoflann result set whose content does not depend on the order of visits.
struct Closest {
    using DistanceType = double;

    std::vector<Ranked>& found;
    std::size_t wanted;
    int self;

    bool full() const { return found.size() == wanted; }
    // The margin lets ties through, despite rounding in the tree's bounds.
    double worstDist() const {
        return full() ? found.back().first * (1 + 1e-9) + 1e-300 : unbounded;
    }
    bool addPoint(double distance, std::uint32_t index) {
        const Ranked entry{distance, static_cast<int>(index)};
        if (entry.second == self || (full() && found.back() < entry)) return true;
        if (!full()) found.push_back(entry);
        std::size_t at = found.size() - 1;
        for (; at > 0 && entry < found[at - 1]; --at) found[at] = found[at - 1];
        found[at] = entry;
        return true;
    }
    /// nanoflann calls this from version 1.6 on; addPoint keeps the order.
    void sort() {}
};
static_assert(
    requires(Closest set) { set.sort(), Closest::DistanceType{set.worstDist()}; },
    "what newer versions of nanoflann ask of a result set");

class Tree {
public:
    explicit Tree(std::vector<Point> points) : cloud_{std::move(points)}, index_(2, cloud_) {}

    const std::vector<Ranked>& closest(int site, int count, std::array<double, 2> sides = {}) {
        found_.clear();
        if (count == 0) return found_;
        cloud_.sides = sides;
        Closest result{found_, static_cast<std::size_t>(count), site};
        const std::array query{cloud_.points[site].x, cloud_.points[site].y};
        index_.findNeighbors(result, query.data(), {});
        return found_;
    }

    /// As closest(). It needs no search if enough of `known`, the closest on all sides, lie there.
    const std::vector<Ranked>& in_quadrant(int site, int count, std::array<double, 2> sides,
                                           const std::vector<Ranked>& known) {
        const Point& from = cloud_.points[site];
        found_.clear();
        for (const Ranked& other : known) {
            if (std::ssize(found_) == count) break;
            const Point& to = cloud_.points[other.second];
            if ((to.x - from.x) * sides[0] >= 0 && (to.y - from.y) * sides[1] >= 0)
                found_.push_back(other);
        }
        return std::ssize(found_) == count ? found_ : closest(site, count, sides);
    }

private:
    Cloud cloud_;
    nanoflann::KDTreeSingleIndexAdaptor<SidedMetric, Cloud, 2> index_;
    std::vector<Ranked> found_;
};

/// Turned by a small angle, which puts each of a grid's four directions in a quadrant of its own.
std::vector<Point> tilted(std::vector<Point> points) {
    constexpr double tilt = 0.0137137;
    for (Point& point : points) point = {point.x + tilt * point.y, point.y - tilt * point.x};
    return points;
}

/// Appends up to `count` of the nodes that share a point with nodes[rank].
void add_mates(std::span<const int> nodes, std::size_t rank, std::size_t count,
               std::vector<Ranked>& list) {
    const bool all = nodes.size() - 1 <= count;
    for (std::size_t k = 0; k < std::min(count, nodes.size() - 1); ++k)
        list.emplace_back(0, nodes[all ? k + (k >= rank ? 1 : 0) : (rank + 1 + k) % nodes.size()]);
}

Neighbors search(std::span<const Point> points, int count, int per_quadrant) {
    const int n = static_cast<int>(points.size());
    Neighbors result{.width = std::max(0, std::min(count, n - 1))};
    if (result.width == 0) return result;
    const auto width = static_cast<std::size_t>(result.width);
    result.flat.resize(points.size() * width);
    result.work = n * (work_per_query * (per_quadrant > 0 ? 4 : 1) + work_per_neighbor * count);

    const Sites sites(points);
    Tree tree(per_quadrant > 0 ? tilted(sites.places) : sites.places);
    std::vector<Ranked> closest;
    std::vector<Ranked> around;
    std::vector<Ranked> nearest;
    std::vector<Ranked> list;
    for (int site = 0; site < static_cast<int>(sites.places.size()); ++site) {
        const auto rank_of = [&](int node) {
            return Ranked{squared(sites.places[site], points[node]), node};
        };
        closest = tree.closest(site, result.width);
        around.clear();
        for (const double x_side : {-1, 1})
            for (const double y_side : {-1, 1})
                for (const Ranked& other :
                     tree.in_quadrant(site, per_quadrant, {x_side, y_side}, closest))
                    around.push_back(rank_of(sites.members[other.second].front()));
        std::ranges::sort(around);
        around.erase(std::unique(around.begin(), around.end()), around.end());
        around.resize(std::min(around.size(), width));

        nearest.clear();
        for (const Ranked& other : closest) {
            const auto nodes = sites.members[other.second];
            for (const int node : nodes.first(std::min(nodes.size(), width)))
                nearest.push_back(rank_of(node));
        }
        std::ranges::sort(nearest);

        const auto nodes = sites.members[site];
        for (std::size_t rank = 0; rank < nodes.size(); ++rank) {
            list.clear();
            add_mates(nodes, rank, width - around.size(), list);
            const auto mates = static_cast<std::ptrdiff_t>(list.size());
            list.insert(list.end(), around.begin(), around.end());
            for (const Ranked& other : nearest)
                if (list.size() < width && !std::ranges::binary_search(around, other))
                    list.push_back(other);
            std::sort(list.begin() + mates, list.end());
            for (std::size_t k = 0; k < width; ++k)
                result.flat[nodes[rank] * width + k] = list[k].second;
        }
    }
    return result;
}

}  // namespace

Neighbors nearest_neighbors(std::span<const Point> points, int count) {
    return search(points, count, 0);
}

Neighbors quadrant_neighbors(std::span<const Point> points, int count, int per_quadrant) {
    return search(points, count, per_quadrant);
}

Neighbors nearest_neighbors(std::span<const std::int64_t> matrix, int n, int count) {
    Neighbors result{.width = std::max(0, std::min(count, n - 1))};
    result.work = std::int64_t{n} * (4 * n + 40 * result.width);
    std::vector<std::pair<std::int64_t, int>> row;
    for (int a = 0; a < n; ++a) {
        row.clear();
        for (int b = 0; b < n; ++b)
            if (b != a) row.emplace_back(matrix[static_cast<std::size_t>(a) * n + b], b);
        std::partial_sort(row.begin(), row.begin() + result.width, row.end());
        for (int k = 0; k < result.width; ++k) result.flat.push_back(row[k].second);
    }
    return result;
}

}  // namespace coevo::tsp
