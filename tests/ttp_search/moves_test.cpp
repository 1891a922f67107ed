#include <gtest/gtest.h>

#include "env/ttp/search/lanes.hpp"
#include "tests/ttp_search/cases.hpp"

namespace coevo::ttp {
namespace {

double length_of(const Data& data, const Tour& tour) {
    double length = 0;
    for (std::size_t k = 0; k < tour.size(); ++k)
        length += data.distance(tour[k], tour[(k + 1) % tour.size()]);
    return length;
}

template <class Action>
std::string fault_of(Action action) {
    try {
        action();
    } catch (const std::logic_error& error) {
        return error.what();
    }
    return "no fault";
}

TEST(Gain, EqualsThePlainScorersDifferenceAndNeverExceedsItsBound) {
    for_each_case([](Case& c) {
        WorkingSolution s(c.env, c.tour, c.packing);
        const double tolerance = c.tolerance();
        for (int step = 0; step < 400; ++step) {
            const TtpMove move = any_move(c.env, s);
            const double before = c.scored(s);
            const double length = length_of(c.data, s.tour()) + s.length_change(move);
            const double gain = s.gain(move);
            ASSERT_GE(s.bound(move), gain);
            ASSERT_EQ(s.apply(move), gain > -HUGE_VAL);
            ASSERT_NEAR(c.scored(s) - before, gain > -HUGE_VAL ? gain : 0, tolerance);
            ASSERT_NEAR(s.objective(), c.scored(s), tolerance);
            ASSERT_EQ(length_of(c.data, s.tour()), length);
            ASSERT_EQ(s.length(), length);
        }
    });
}

TEST(TryMove, TakesExactlyTheMovesThatGainEnough) {
    for_each_case([](Case& c) {
        WorkingSolution s(c.env, c.env.fresh_tour(0), c.packing);
        const double tolerance = c.tolerance() + 1e-9;
        for (int step = 0; step < 400; ++step) {
            const TtpMove move = any_move(c.env, s);
            const double before = c.scored(s);
            const bool possible = s.apply(move);
            const double gain = c.scored(s) - before;
            s.undo();
            ASSERT_FALSE(s.try_move(move, gain + tolerance));
            ASSERT_EQ(s.try_move(move, gain - tolerance), possible);
            s.undo();
        }
    });
}

TEST(Bound, RefusesNearlyEveryLosingMoveOnAGoodTour) {
    Case c(300, 900, 1);
    WorkingSolution s(c.env, c.tour, c.packing);
    s.restart(c.env.fresh_tour(100));
    s.descend();
    int undecided = 0;
    for (int step = 0; step < 10000; ++step) {
        const TtpMove move = step % 2 == 0 ? s.random_2opt() : s.random_or_opt();
        undecided += s.bound(move) > 0 && s.gain(move) < 0;
    }
    EXPECT_LT(undecided, 200);
}

TEST(Moves, RearrangeTheTourAsDocumented) {
    Case c(7, 0, 0);
    const auto after = [&](auto make) {
        WorkingSolution s(c.env, {0, 1, 2, 3, 4, 5, 6}, {});
        s.apply(make(s));
        return s.tour();
    };
    EXPECT_EQ(after([](auto& s) { return s.reversal(2, 6); }), (Tour{0, 1, 6, 5, 4, 3, 2}));
    EXPECT_EQ(after([](auto& s) { return s.shift(1, 2, 5); }), (Tour{0, 3, 4, 5, 1, 2, 6}));
    EXPECT_EQ(after([](auto& s) { return s.shift(1, 2, 6, true); }), (Tour{0, 3, 4, 5, 6, 2, 1}));
    EXPECT_EQ(after([](auto& s) { return s.shift(4, 6, 0); }), (Tour{0, 4, 5, 6, 1, 2, 3}));
    EXPECT_EQ(after([](auto& s) { return s.shift(4, 5, 1, true); }), (Tour{0, 1, 5, 4, 2, 3, 6}));
    EXPECT_EQ(after([](auto& s) { return s.shift(2, 4, 3); }), (Tour{0, 1, 2, 3, 4, 5, 6}));
}

TEST(RandomMoves, JoinTheGivenCityToACandidateNeighbour) {
    Case c(100, 0, 0);
    WorkingSolution s(c.env, c.tour, c.packing);
    for (int step = 0; step < 900; ++step) {
        const int city = c.env.rng.below(100);
        const TtpMove move = step % 3 == 0   ? s.random_2opt(city)
                             : step % 3 == 1 ? s.random_or_opt(3, city)
                                             : s.random_3opt(city);
        if (!s.apply(move)) continue;
        const auto near = c.context.model.graph.candidates().of(city);
        const int at = s.position_of(city);
        ASSERT_GT(std::ranges::count(near, s.city_at((at + 1) % 100)) +
                      std::ranges::count(near, s.city_at((at + 99) % 100)),
                  0);
        s.undo();
    }
}

TEST(RandomLongEdge, DrawsEdgesInProportionToTheirLength) {
    detail::Context context({.cities = {{0, 0}, {0, 0}, {3, 0}, {3, 4}}}, 1, 1);
    WorkingSolution s(context.env, {0, 1, 2, 3}, {});
    std::array<int, 4> counts{};
    for (int draw = 0; draw < 12000; ++draw) ++counts.at(s.random_long_edge());
    EXPECT_EQ(counts[0], 0);
    for (int k = 1; k < 4; ++k) EXPECT_NEAR(counts[k], 1000 * (k + 2), 200);
}

TEST(Undo, ReturnsToTheSavedSolutionToTheLastBit) {
    for_each_case([](Case& c) {
        WorkingSolution s(c.env, c.tour, c.packing);
        for (int round = 0; round < 40; ++round) {
            s.apply(any_move(c.env, s));
            s.save();
            const WorkingSolution saved = s;
            for (int k = c.env.rng.below(5); k > 0; --k) {
                s.apply(any_move(c.env, s));
                s.try_with_repack(any_move(c.env, s));
            }
            s.undo();
            ASSERT_EQ(s.tour(), saved.tour());
            ASSERT_EQ(s.packing(), saved.packing());
            ASSERT_EQ(s.objective(), saved.objective());
            for (int k = 0; k < c.env.num_cities(); ++k) {
                ASSERT_EQ(s.position_of(s.city_at(k)), k);
                ASSERT_EQ(s.load_at(k), saved.load_at(k));
                ASSERT_EQ(s.carry_cost(k), saved.carry_cost(k));
            }
        }
    });
}

TEST(Undo, OfALocalMoveCostsFarLessThanAPassOverTheTour) {
    Case c(20000, 20000, 1);
    WorkingSolution s(c.env, c.tour, c.packing);
    const std::int64_t before = coevo_meter.used;
    ASSERT_TRUE(s.apply(s.shift(10000, 10002, 10020)));
    s.undo();
    EXPECT_LT(coevo_meter.used - before, 2000);
}

TEST(ItemValue, BoundsTheGainOfAFlip) {
    for_each_case([](Case& c) {
        const WorkingSolution s(c.env, c.tour, c.packing);
        const double before = c.scored(s) + c.tolerance();
        for (int i = 0; i < std::min(60, c.env.num_items()); ++i) {
            Packing flipped = c.packing;
            flipped[i] ^= 1;
            ASSERT_LE(c.scored(c.tour, flipped) - before, s.item_value(i) * (s.picked(i) ? -1 : 1));
        }
    });
}

TEST(PaperTools, AgreeWithThePlainScorer) {
    for_each_case([](Case& c) {
        const int n = c.env.num_cities();
        const double tolerance = c.tolerance();
        ASSERT_GT(c.scored(c.tour, c.env.greedy_pack(c.tour)), -HUGE_VAL);
        for (int step = 0; step < 30 && n > 1; ++step) {
            const int i = 1 + c.env.rng.below(n - 1);
            const int j = i + c.env.rng.below(n - i);
            const double before = c.scored(c.tour, c.packing);
            ASSERT_NEAR(c.env.evaluate(c.tour, c.packing), before, tolerance);
            const double delta = c.env.fast_2opt_delta(c.tour, c.packing, i, j);
            std::reverse(c.tour.begin() + i, c.tour.begin() + j + 1);
            ASSERT_NEAR(delta, c.scored(c.tour, c.packing) - before, tolerance);
            if (step == 15) c.packing.assign(c.packing.size(), 0);
        }
    });
}

TEST(TravelTime, IsTheSameToTheLastBitAtEveryVectorWidth) {
    Rng rng(1);
    std::vector<double> edge;
    std::vector<double> load;
    double expected = 0;
    for (int count = 0; count < 200; ++count) {
        const auto versions = detail::travel_time_versions();
        const double plain = versions[0](edge.data(), load.data(), count, 1, -0.9);
        ASSERT_NEAR(plain, expected, 1e-12 * expected);
        for (const auto version : versions)
            ASSERT_EQ(version(edge.data(), load.data(), count, 1, -0.9), plain);
        edge.push_back(rng.below(1000));
        load.push_back(rng.uniform());
        expected += edge.back() / (1 - 0.9 * load.back());
    }
}

TEST(Misuse, FaultsWithTheCallAndTheCause) {
    Case c(4, 2, 0);
    c.data.items[0].weight = c.data.capacity + 1;
    detail::Context context(c.data, 0, 1);
    FastEnv& env = context.env;
    const Tour tour{0, 1, 2, 3};
    WorkingSolution s(env, tour, {0, 0});
    EXPECT_EQ(fault_of([&] { env.item(2); }), "the item of env.item is 2, outside 0..1");
    EXPECT_EQ(fault_of([&] { env.distance(0, -1); }),
              "the second city of env.distance is -1, outside 0..3");
    EXPECT_EQ(fault_of([&] { s.reversal(0, 2); }),
              "the first position of reversal is 0, outside 1..3");
    EXPECT_EQ(fault_of([&] { s.shift(2, 1, 0); }), "the last position of shift is 1, outside 2..3");
    EXPECT_EQ(fault_of([&] { env.evaluate({0, 1, 1, 3}, {0, 0}); }),
              "env.evaluate: the tour visits city 1 twice");
    EXPECT_EQ(fault_of([&] { env.greedy_pack({1, 0, 2, 3}); }),
              "env.greedy_pack: the tour starts with city 1, not 0");
    EXPECT_EQ(fault_of([&] { s.assign(tour, {0}); }),
              "assign: the packing has 1 entries for 2 items");
    EXPECT_EQ(fault_of([&] { WorkingSolution(env, tour, {1, 0}); }),
              "WorkingSolution: the packing is heavier than env.capacity()");
    EXPECT_EQ(env.evaluate(tour, {1, 0}), -HUGE_VAL);
}

}  // namespace
}  // namespace coevo::ttp
