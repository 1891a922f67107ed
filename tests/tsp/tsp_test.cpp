#include <gtest/gtest.h>

#include <algorithm>
#include <coevo/runtime.hpp>
#include <numeric>

#include "env/tsp/chained_lk.hpp"

namespace coevo::tsp {
namespace {

/// A small `side` gives many ties and shared points.
std::vector<Point> scatter(int count, int side, std::uint64_t seed) {
    Rng rng(seed);
    std::vector<Point> points(count);
    for (Point& point : points) point = {1.0 * rng.below(side), 1.0 * rng.below(side)};
    return points;
}

std::vector<int> identity(int count) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

void expect_sound(const Graph& graph, const Result& result) {
    std::vector<int> sorted = result.tour;
    std::ranges::sort(sorted);
    ASSERT_EQ(sorted, identity(graph.size()));
    EXPECT_EQ(result.tour[0], 0);
    EXPECT_EQ(result.length, graph.length(result.tour));
}

TEST(Distance, RoundsAsAsked) {
    EXPECT_EQ(distance({0, 0}, {3, 4}, Rounding::up), 5);
    EXPECT_EQ(distance({0, 0}, {1, 1}, Rounding::up), 2);
    EXPECT_EQ(distance({0, 0}, {1, 1}, Rounding::nearest), 1);
    EXPECT_EQ(distance({0, 0}, {2, 2}, Rounding::nearest), 3);
    EXPECT_EQ(distance({0, 0}, {2, 2}, Rounding::down), 2);
}

TEST(Neighbors, AreAsNearAsThoseOfAFullScan) {
    for (const int side : {1, 4, 20, 100'000}) {
        const std::vector<Point> points = scatter(120, side, side);
        const Neighbors near = nearest_neighbors(points, 7);
        for (int a = 0; a < 120; ++a) {
            const auto squared = [&](int b) {
                const double dx = points[a].x - points[b].x;
                const double dy = points[a].y - points[b].y;
                return dx * dx + dy * dy;
            };
            std::vector<int> others = identity(120);
            std::erase(others, a);
            std::ranges::sort(others, {}, squared);
            for (int k = 0; k < 7; ++k) {
                ASSERT_EQ(squared(near.of(a)[k]), squared(others[k]));
                ASSERT_NE(near.of(a)[k], a);
                ASSERT_EQ(std::ranges::count(near.of(a), near.of(a)[k]), 1);
            }
        }
    }
}

TEST(Neighbors, ByQuadrantJoinDistantClusters) {
    std::vector<Point> points = scatter(100, 1000, 1);
    for (int k = 50; k < 100; ++k) points[k].x += 1e6;
    const auto crosses = [](const Neighbors& near) {
        return *std::max_element(near.flat.begin(), near.flat.begin() + 50L * near.width) >= 50;
    };
    EXPECT_FALSE(crosses(nearest_neighbors(points, 10)));
    EXPECT_TRUE(crosses(quadrant_neighbors(points, 10, 2)));
}

TEST(ChainedLk, MatchesBruteForceOnTinyGraphsMetricOrNot) {
    for (int seed = 0; seed < 64; ++seed) {
        const int n = 1 + seed % 8;
        Rng rng(seed);
        const Graph graph = seed < 32 ? Graph(scatter(n, 50, seed), Rounding::up)
                                      : Graph(n, [&](int, int) { return rng.below(100); });
        std::vector<int> tour = identity(n);
        std::int64_t shortest = graph.length(tour);
        while (std::next_permutation(tour.begin() + 1, tour.end()))
            shortest = std::min(shortest, graph.length(tour));
        const Result result = chained_lk(graph, {.kicks = 50});
        expect_sound(graph, result);
        EXPECT_EQ(result.length, shortest) << seed;
    }
}

TEST(ChainedLk, ComesCloseToTheKnownOptimumOfALattice) {
    std::vector<Point> points;
    for (int x = 0; x < 30; ++x)
        for (int y = 0; y < 30; ++y) points.push_back({100.0 * x, 100.0 * y});
    const Graph graph(points, Rounding::nearest);
    const Result result = chained_lk(graph, {});
    expect_sound(graph, result);
    EXPECT_LE(result.length, 90'000 * 1.002);
}

TEST(ChainedLk, RepeatsWithItsSeedAndVariesWithAnother) {
    const Graph graph(scatter(500, 10'000, 3), Rounding::up);
    const Result result = chained_lk(graph, {.seed = 1, .kicks = 20});
    EXPECT_EQ(chained_lk(graph, {.seed = 1, .kicks = 20}).tour, result.tour);
    EXPECT_NE(chained_lk(graph, {.seed = 2, .kicks = 20}).tour, result.tour);
    EXPECT_LE(chained_lk(graph, {.seed = 2, .kicks = 20}, result.tour).length, result.length);
}

TEST(ChainedLk, KeepsToItsWorkAndReportsAllOfIt) {
    const Graph graph(scatter(2000, 10'000, 4), Rounding::up);
    std::int64_t reported = 0;
    const auto count = [&](std::int64_t work) { return (reported += work) < 0; };
    const Result result =
        chained_lk(graph, {.kicks = 1'000'000, .work = 20'000'000, .stop = count});
    expect_sound(graph, result);
    EXPECT_EQ(reported, result.work);
    EXPECT_NEAR(result.work, 20'000'000, 200'000);
    const Result stopped = chained_lk(graph, {.stop = [](std::int64_t) { return true; }});
    expect_sound(graph, stopped);
    EXPECT_LT(stopped.work, 2'000'000);
}

TEST(ChainedLk, HandlesTheLargestPublicSizeEvenWithSharedPoints) {
    const Graph graph(scatter(85'900, 150, 5), Rounding::up);
    const Result result = chained_lk(graph, {.work = 150'000'000});
    expect_sound(graph, result);
    EXPECT_LT(result.length, 1.5 * 150 * 150);
}

}  // namespace
}  // namespace coevo::tsp
