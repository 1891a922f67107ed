#include "env/tsp/greedy_tour.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

namespace coevo::tsp {
namespace {

constexpr double noise = 0.05;
constexpr std::int64_t work_per_edge = 70;

using Edge = std::tuple<double, int, int>;

/// Disjoint paths that grow into one.
class Fragments {
public:
    explicit Fragments(int n) : links_(n, {-1, -1}), other_end_(n), count_(n) {
        std::iota(other_end_.begin(), other_end_.end(), 0);
    }

    int count() const { return count_; }
    bool is_end(int node) const { return links_[node][1] < 0; }

    void join_if_possible(int a, int b) {
        if (!is_end(a) || !is_end(b) || other_end_[a] == b) return;
        links_[a][links_[a][0] < 0 ? 0 : 1] = b;
        links_[b][links_[b][0] < 0 ? 0 : 1] = a;
        const int first = other_end_[a];
        const int last = other_end_[b];
        other_end_[first] = last;
        other_end_[last] = first;
        --count_;
    }

    std::vector<int> walk(int end) const {
        std::vector<int> path;
        for (int previous = -1, node = end; node >= 0;) {
            path.push_back(node);
            const int next = links_[node][links_[node][0] == previous ? 1 : 0];
            previous = node;
            node = next;
        }
        return path;
    }

private:
    std::vector<std::array<int, 2>> links_;
    std::vector<int> other_end_;
    int count_;
};

/// Of any two neighbours of an end, one lies in another fragment, so every round joins some.
Neighbors neighbors_among(const Graph& graph, const std::vector<int>& ends) {
    constexpr int count = 6;
    if (graph.points().empty()) {
        std::vector<std::int64_t> matrix;
        for (const int a : ends)
            for (const int b : ends) matrix.push_back(graph.distance(a, b));
        return nearest_neighbors(matrix, static_cast<int>(ends.size()), count);
    }
    std::vector<Point> points;
    for (const int end : ends) points.push_back(graph.points()[end]);
    return nearest_neighbors(points, count);
}

}  // namespace

std::vector<int> greedy_tour(const Graph& graph, Rng& rng, std::int64_t& work) {
    if (graph.size() == 0) return {};
    Fragments fragments(graph.size());
    std::vector<int> ends(graph.size());
    std::iota(ends.begin(), ends.end(), 0);
    const auto join_shortest_first = [&](const Neighbors& near) {
        std::vector<Edge> edges;
        for (int i = 0; i < static_cast<int>(ends.size()); ++i)
            for (const int j : near.of(i)) {
                if (j < i && std::ranges::count(near.of(j), i) > 0) continue;
                const auto length = static_cast<double>(graph.distance(ends[i], ends[j]));
                edges.emplace_back(length * (1 + noise * rng.uniform()), ends[i], ends[j]);
            }
        std::ranges::sort(edges);
        for (const auto& [length, a, b] : edges) fragments.join_if_possible(a, b);
        std::erase_if(ends, [&](int node) { return !fragments.is_end(node); });
        work += work_per_edge * static_cast<std::int64_t>(edges.size());
    };
    join_shortest_first(graph.candidates());
    while (fragments.count() > 1) {
        const Neighbors near = neighbors_among(graph, ends);
        work += near.work;
        join_shortest_first(near);
    }
    return fragments.walk(ends.front());
}

}  // namespace coevo::tsp
