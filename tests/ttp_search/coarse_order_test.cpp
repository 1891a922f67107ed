#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "env/ttp/generator.hpp"
#include "env/ttp/search/block_tour.hpp"
#include "env/ttp/search/cuts.hpp"
#include "env/ttp/search/repacking.hpp"
#include "tests/ttp_search/cases.hpp"

namespace coevo::ttp {
namespace {

/// A tool that says it changed the tour did, to a solution that is what it claims, and can be
/// undone.
template <class Tool>
void expect_sound(Tool tool) {
    int changes = 0;
    for_each_case([&](Case& c) {
        WorkingSolution s(c.env, c.tour, c.packing);
        for (int round = 0; round < 6; ++round) {
            const WorkingSolution before = s;
            const bool changed = tool(c, s);
            changes += changed;
            ASSERT_EQ(changed, s.tour() != before.tour());
            ASSERT_NEAR(s.objective(), c.scored(s), c.tolerance());
            if (round % 2 == 0) {
                s.undo();
                ASSERT_EQ(s.tour(), before.tour());
                ASSERT_EQ(s.packing(), before.packing());
            }
            s.repack();
            s.save();
        }
    });
    EXPECT_GT(changes, 50);
}

TEST(Reorder, LeavesWhatThePlainScorerSeesWhateverItIsAsked) {
    expect_sound([](Case& c, WorkingSolution& s) {
        Rng& rng = c.env.rng;
        return s.reorder({.blocks = rng.below(60) - 5,
                          .steps = rng.below(20) - 2,
                          .temperature = rng.below(10) - 1.0,
                          .hope = rng.below(6) - 1.0,
                          .slack = rng.below(2) == 0 ? 0 : HUGE_VAL,
                          .city = rng.below(2) == 0 ? -1 : rng.below(c.env.num_cities()),
                          .cities = rng.below(80) - 5});
    });
}

TEST(Recombine, LeavesWhatThePlainScorerSeesWhateverTheDonor) {
    expect_sound([](Case& c, WorkingSolution& s) {
        Tour donor = c.env.fresh_tour(0);
        if (c.env.rng.below(3) == 0) std::shuffle(donor.begin() + 1, donor.end(), c.env.rng);
        return s.recombine(donor, c.env.rng.below(3), c.env.rng.below(3));
    });
}

TEST(Outline, RatesAnOrderAsThePlainScorerDoesAfterRepacking) {
    for (const char* kind : {"uniform,uncorr,items=10,capacity=10", "clustered,uncorr,capacity=2",
                             "uniform,bounded-strongly-corr,items=5,capacity=1"}) {
        const Data data = generate({400, 1, 0, kind}).data;
        detail::Context context(data, 1, 1);
        detail::Search search(context.model, context.env.rng, context.env.fresh_tour(0),
                              Packing(data.num_items()));
        const detail::State& state = search.state;
        detail::repack(search, 0, 399);
        double moved = 0;
        double error = 0;
        for (int round = 0; round < 20; ++round) {
            detail::BlockTour tour(search, detail::cheap_cuts(search, 150), 0);
            const detail::BlockEnd end = context.env.rng.below(tour.ends());
            const detail::BlockEnd other = tour.near(end).back();
            if (other == tour.mate(end)) continue;
            tour.exchange(end, other);
            if (!tour.close(100, HUGE_VAL) || !tour.try_keep(-HUGE_VAL, round % 2 == 0)) continue;
            const double before = score(data, state.tour(), state.packing()).objective;
            tour.realise(tour.order());
            const double gain = score(data, state.tour(), state.packing()).objective - before;
            moved += std::abs(gain);
            error += std::abs(gain - tour.gain());
        }
        EXPECT_LT(error, 0.05 * moved) << kind;
    }
}

TEST(Reorder, FindsTheBestOrderOfAFewCitiesWithItemsThatAlwaysPay) {
    for (int seed = 0; seed < 4; ++seed) {
        Case c(8, 14, seed);
        for (Data::Item& item : c.data.items) item.profit = 1e6;
        c.data.capacity = 14'000;
        const Packing all(14, 1);
        Tour tour(8);
        std::iota(tour.begin(), tour.end(), 0);
        double best = -HUGE_VAL;
        do {
            best = std::max(best, c.scored(tour, all));
        } while (std::next_permutation(tour.begin() + 1, tour.end()));
        detail::Context context(c.data, seed, 1);
        WorkingSolution s(context.env, c.tour, all);
        for (int round = 0; round < 3; ++round) s.reorder({.steps = 400, .hope = 0});
        EXPECT_NEAR(c.scored(s), best, 1e-6) << seed;
    }
}

TEST(Reorder, GainsWhereDescentsHaveStalled) {
    const Data data = generate({500, 1, 0, "clustered,uncorr,items=5,capacity=5"}).data;
    detail::Context context(data, 1, 1);
    WorkingSolution s(context.env, context.env.fresh_tour(0), Packing(data.num_items()));
    s.restart(s.tour());
    while (s.descend() > 0) s.wake_all();
    const double before = s.objective();
    for (int round = 0; round < 10; ++round) s.reorder({.hope = 0});
    EXPECT_GT(score(data, s.tour(), s.packing()).objective, before + 3 * s.edge_cost());
}

TEST(Recombine, TakesTheDonorsGoodPartsAndLeavesItsBadOnes) {
    Data data{.capacity = 1, .rent = 1};
    for (int x = 0; x < 30; ++x) data.cities.push_back({100.0 * x, 0});
    for (int x = 29; x >= 0; --x) data.cities.push_back({100.0 * x, 500});
    detail::Context context(data, 1, 1);
    Tour best(60);
    std::iota(best.begin(), best.end(), 0);
    Tour own = best;
    Tour donor = best;
    for (const int at : {5, 25, 45}) {
        std::swap(own[at], own[at + 1]);
        std::swap(donor[at + 8], donor[at + 9]);
    }
    WorkingSolution s(context.env, own, {});
    WorkingSolution one_cycle = s;
    EXPECT_TRUE(s.recombine(detail::turned_round(donor)));
    EXPECT_EQ(s.tour(), best);
    EXPECT_FALSE(s.recombine(donor));
    EXPECT_TRUE(one_cycle.recombine(donor, 0, 0, 1));
    EXPECT_EQ(one_cycle.length(), s.length() + 2 * 200);
}

TEST(Recombine, FindsNothingInTheSameEdges) {
    Case c(40, 80, 1);
    WorkingSolution s(c.env, c.tour, c.packing);
    const Tour turned = detail::turned_round(c.tour);
    EXPECT_FALSE(s.recombine(turned, HUGE_VAL));
}

TEST(CoarseOrder, RefusesWhatIsNotACityOrATour) {
    Case c(10, 10, 1);
    WorkingSolution s(c.env, c.tour, c.packing);
    EXPECT_THROW(s.reorder({.city = 10}), std::out_of_range);
    EXPECT_THROW(s.recombine(Tour(10)), std::logic_error);
    EXPECT_THROW(s.distance_to({0, 1}), std::logic_error);
    EXPECT_THROW(ElitePool()[0], std::out_of_range);
}

TEST(DistanceTo, RunsFromTheSameTourToItsReverse) {
    Case c(600, 0, 1);
    const WorkingSolution s(c.env, c.tour, c.packing);
    Tour unrelated = c.tour;
    std::shuffle(unrelated.begin() + 1, unrelated.end(), c.env.rng);
    EXPECT_EQ(s.distance_to(c.tour), 0);
    EXPECT_NEAR(s.distance_to(unrelated), 1, 0.1);
    EXPECT_NEAR(s.distance_to(detail::turned_round(c.tour)), 1.5, 0.01);
}

TEST(ElitePool, HoldsTheBestSoFarAndOthersThatAreNotAlikeInOrder) {
    Case c(30, 60, 1);
    WorkingSolution s(c.env, c.tour, c.packing);
    ElitePool pool(5, 0.3);
    double best = -HUGE_VAL;
    for (int step = 0; step < 300; ++step) {
        s.apply(any_move(c.env, s));
        best = std::max(best, c.scored(s));
        if (pool.add(s)) ASSERT_FALSE(pool.add(s));
        ASSERT_NEAR(pool[0].objective, best, c.tolerance());
        ASSERT_LE(pool.size(), 5);
        for (int rank = 0; rank < pool.size(); ++rank) {
            const WorkingSolution member(c.env, pool[rank].tour, pool[rank].packing);
            ASSERT_NEAR(pool[rank].objective, c.scored(member), c.tolerance());
            for (int better = 0; better < rank; ++better) {
                ASSERT_GE(pool[better].objective + c.tolerance(), pool[rank].objective);
                ASSERT_GT(member.distance_to(pool[better].tour), 0.3);
            }
        }
    }
    EXPECT_GT(pool.size(), 2);
    pool.keep(2);
    EXPECT_EQ(pool.size(), 2);
    EXPECT_NEAR(pool[0].objective, best, c.tolerance());
}

}  // namespace
}  // namespace coevo::ttp
