#include <gtest/gtest.h>

#include <functional>

#include "env/ttp/generator.hpp"
#include "tests/ttp_search/cases.hpp"

namespace coevo::ttp {
namespace {

double best_of_all_packings(const Case& c) {
    const int m = c.data.num_items();
    double best = -HUGE_VAL;
    Packing packing(m);
    for (int bits = 0; bits < 1 << m; ++bits) {
        for (int i = 0; i < m; ++i) packing[i] = bits >> i & 1;
        best = std::max(best, c.scored(c.tour, packing));
    }
    return best;
}

TEST(Descents, ReportWhatThePlainScorerSeesThemGain) {
    const std::vector<std::function<double(WorkingSolution&)>> descents{
        [](auto& s) { return s.descend_route(5, 2, false); },
        [](auto& s) { return s.descend(); },
        [](auto& s) { return s.descend_deep(); },
        [](auto& s) { return s.descend_deep(99, 20, 12, true); },
        [](auto& s) { return s.repack(); },
        [](auto& s) { return s.repack(s.tour().size() / 3, s.tour().size() / 2); },
        [](auto& s) { return s.descend_packing(); },
        [](auto& s) { return s.solve_marginal_items(64); }};
    std::vector<double> totals(descents.size());
    for_each_case([&](Case& c) {
        for (std::size_t k = 0; k < descents.size(); ++k) {
            WorkingSolution s(c.env, c.tour, c.packing);
            const double gain = descents[k](s);
            ASSERT_NEAR(gain, c.scored(s) - c.scored(c.tour, c.packing), c.tolerance()) << k;
            totals[k] += gain;
        }
    });
    for (const double total : totals) EXPECT_GT(total, 0);
}

TEST(DescendRoute, KeepsThePackingAndLeavesNoImprovingReversalOnASmallInstance) {
    for (int seed = 0; seed < 30; ++seed) {
        Case c(11, 20, seed);  // All ten other cities are candidates.
        WorkingSolution s(c.env, c.tour, c.packing);
        while (s.descend_route(10) > 0) s.wake_all();
        ASSERT_EQ(s.packing(), c.packing);
        for (int i = 1; i < 11; ++i) {
            for (int j = i + 1; j < 11; ++j) {
                Tour tour = s.tour();
                std::reverse(tour.begin() + i, tour.begin() + j + 1);
                ASSERT_LE(c.scored(tour, c.packing), c.scored(s) + c.tolerance());
            }
        }
    }
}

TEST(DescendDeep, NeverLosesAndGainsWhereThreeOptHasStalled) {
    double gained = 0;
    for_each_case([&](Case& c) {
        WorkingSolution s(c.env, c.tour, c.packing);
        while (s.descend() > 0) s.wake_all();
        const double stalled = c.scored(s);
        for (int city = 0; city < std::min(100, c.env.num_cities()); ++city) {
            const double before = c.scored(s);
            s.wake(city);
            s.descend_deep(12);
            ASSERT_GE(c.scored(s), before - c.tolerance());
        }
        if (s.edge_cost() > 0) gained += (c.scored(s) - stalled) / s.edge_cost();
    });
    EXPECT_GT(gained, 5);
}

TEST(DescendPacking, LeavesNoImprovingFlip) {
    for_each_case([](Case& c) {
        WorkingSolution s(c.env, c.tour, c.packing);
        s.descend_packing();
        const double limit = c.scored(s) + c.tolerance();
        for (int i = 0; i < c.env.num_items(); ++i) {
            Packing flipped = s.packing();
            flipped[i] ^= 1;
            ASSERT_LE(c.scored(c.tour, flipped), limit);
        }
    });
}

TEST(SolveMarginalItems, FindsTheBestOfAllPackingsWhenItMayDecideEveryItem) {
    int optimal = 0;
    for (int seed = 0; seed < 40; ++seed) {
        Case c(8, 12, seed);
        WorkingSolution s(c.env, c.tour, c.packing);
        while (s.solve_marginal_items(12) > 0) continue;
        optimal += c.scored(s) >= best_of_all_packings(c) - c.tolerance();
    }
    EXPECT_EQ(optimal, 40);
}

TEST(Repack, ComesCloseToWhatTheSlowStepsReach) {
    for (int seed = 0; seed < 12; ++seed) {
        Case c(200, 1000, seed);
        const Tour tour = c.env.fresh_tour(0);
        WorkingSolution slow(c.env, tour, c.env.greedy_pack(tour));
        while (slow.descend_packing() + slow.solve_marginal_items(64) > 0) continue;
        WorkingSolution s(c.env, tour, Packing(1000));
        const double empty = c.scored(s);
        s.repack();
        EXPECT_GT(c.scored(s) - empty, 0.999 * (c.scored(slow) - empty)) << seed;
    }
}

TEST(TryWithRepack, GainsOrChangesNothing) {
    for_each_case([](Case& c) {
        WorkingSolution s(c.env, c.env.fresh_tour(0), c.packing);
        for (int step = 0; step < 100; ++step) {
            const WorkingSolution before = s;
            if (s.try_with_repack(any_move(c.env, s))) {
                ASSERT_GT(c.scored(s), c.scored(before));
            } else {
                ASSERT_EQ(s.tour(), before.tour());
                ASSERT_EQ(s.packing(), before.packing());
                ASSERT_EQ(s.objective(), before.objective());
            }
        }
    });
}

TEST(TryWithRepack, TakesReversalsThatLoseUnderTheOldPacking) {
    detail::Context context(generate({400, 1, 0, "uniform,uncorr,items=5,capacity=5"}).data, 1, 1);
    WorkingSolution s(context.env, context.env.fresh_tour(100), Packing(context.env.num_items()));
    s.repack();
    s.descend();
    int taken = 0;
    for (int step = 0; step < 3000; ++step) {
        const TtpMove move = s.random_2opt();
        taken += s.gain(move) < 0 && s.try_with_repack(move);
    }
    EXPECT_GT(taken, 0);
}

TEST(TryExchange, MakesRoomInAFullKnapsack) {
    Data data{.cities = {{0, 0}, {1, 0}},
              .items = {{3, 2, 1, 1}, {3, 2, 1, 2}, {3, 2, 1, 3}, {20, 6, 1, 4}},
              .capacity = 6};
    detail::Context context(data, 0, 1);
    WorkingSolution s(context.env, {0, 1}, {1, 1, 1, 0});
    EXPECT_FALSE(s.apply(s.flip(3)));
    EXPECT_FALSE(s.try_exchange(3, 11));
    EXPECT_TRUE(s.try_exchange(3));
    EXPECT_EQ(s.packing(), (Packing{0, 0, 0, 1}));
}

TEST(Restart, TakesTheDirectionThatCarriesTheLoadLeastFar) {
    Data data{.cities = {{0, 0}, {1, 0}, {50, 50}},
              .items = {{500, 10, 1, 1}},
              .capacity = 10,
              .rent = 1};
    detail::Context context(data, 0, 1);
    WorkingSolution s(context.env, {0, 1, 2}, {0});
    s.restart(s.tour());
    EXPECT_EQ(s.tour(), (Tour{0, 2, 1}));
    EXPECT_EQ(s.packing(), Packing{1});
}

TEST(ShortenedTour, KeepsTheDirection) {
    Case c(200, 0, 0);
    const Tour tour = c.env.fresh_tour(2000);
    for (const Tour& start : {tour, detail::turned_round(tour)}) {
        const Tour result = c.env.shortened_tour(start, 0);
        EXPECT_EQ(result[100], start[100]);
        EXPECT_EQ(result[1], start[1]);
    }
}

}  // namespace
}  // namespace coevo::ttp
