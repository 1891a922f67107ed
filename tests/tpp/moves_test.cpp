#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "env/tpp/generator.hpp"
#include "env/tpp/search/model.hpp"
#include "tests/tpp/samples.hpp"

namespace coevo::tpp::test {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// A WorkingSolution on a random tour, beside the plain scorer.
struct Bench {
    Bench(const Data& instance, std::uint64_t seed)
        : data(instance),
          model(data),
          env(model.make_env()),
          rng(seed),
          s(env, random_tour(data, rng)) {}

    double plain(const Tour& tour) const { return plain_cost(data, tour, env.shortage_penalty()); }

    double plain_with(Tour tour, int market) const {
        double best = infinity;
        tour.push_back(market);
        for (std::size_t at = tour.size() - 1; at > 0; --at) {
            best = std::min(best, plain(tour));
            std::swap(tour[at], tour[at - 1]);
        }
        return best;
    }

    const Data& data;
    kernel::Model model;
    FastEnv env;
    Rng rng;
    WorkingSolution s;
};

template <class Check>
void on_all_samples(int markets, int products, int seeds, Check check) {
    for (int seed = 1; seed <= seeds; ++seed) {
        int index = 0;
        for (const Data& data : samples(markets, products, seed)) {
            SCOPED_TRACE("seed " + std::to_string(seed) + ", sample " + std::to_string(index));
            Bench bench(data, 100 * seed + index++);
            check(bench);
            if (testing::Test::HasFailure()) return;
        }
    }
}

Tour without(Tour tour, int market) {
    std::erase(tour, market);
    return tour;
}

void check_market_move(Bench& b) {
    WorkingSolution& s = b.s;
    const Tour tour = s.tour();
    const double before = s.cost();
    const int out = s.random_visited();
    const int in = s.random_unvisited();
    double expected = before;
    if (const int kind = b.rng.below(4); kind == 0 && in != 0) {
        expected = b.plain_with(tour, in);
        EXPECT_EQ(s.add_delta(in), expected - before);
        EXPECT_EQ(s.detour(in) - s.saving(in), expected - before);
        EXPECT_TRUE(s.add(in));
    } else if (kind == 1 && out != 0) {
        expected = b.plain(without(tour, out));
        EXPECT_EQ(s.drop_delta(out), expected - before);
        EXPECT_EQ(s.saving(out) - s.detour(out), expected - before);
        EXPECT_TRUE(s.drop(out));
    } else if (kind == 2 && in != 0 && out != 0) {
        expected = b.plain_with(without(tour, out), in);
        EXPECT_EQ(s.swap_delta(out, in), expected - before);
        EXPECT_TRUE(s.swap(out, in));
    } else if (in != 0) {
        const int after = b.rng.below(s.size());
        Tour longer = tour;
        longer.insert(longer.begin() + after + 1, in);
        expected = b.plain(longer);
        EXPECT_EQ(s.insert_delta(in, after), expected - before);
        EXPECT_TRUE(s.insert(in, after));
        EXPECT_EQ(s.tour(), longer);
    }
    EXPECT_EQ(s.cost(), expected);
}

void check_run_move(Bench& b) {
    WorkingSolution& s = b.s;
    if (s.size() < 2) return;
    Tour tour = s.tour();
    const double before = s.cost();
    const int first = 1 + b.rng.below(s.size() - 1);
    const int count = 1 + b.rng.below(s.size() - first);
    const auto run = tour.begin() + first;
    double delta = 0;
    if (const int kind = b.rng.below(8); kind == 0) {
        delta = s.drop_run_delta(first, count);
        EXPECT_TRUE(s.drop_run(first, count));
        tour.erase(run, run + count);
    } else if (kind < 4) {
        delta = s.two_opt_delta(first, first + count - 1);
        EXPECT_TRUE(s.two_opt(first, first + count - 1));
        std::reverse(run, run + count);
    } else {
        const int after = (first + count + b.rng.below(s.size() - count)) % s.size();
        const bool reversed = b.rng.below(2) == 0;
        delta = s.or_opt_delta(first, count, after, reversed);
        EXPECT_TRUE(s.or_opt(first, count, after, reversed));
        Tour moved(run, run + count);
        if (reversed) std::ranges::reverse(moved);
        const int anchor = tour[after];
        tour.erase(run, run + count);
        tour.insert(std::ranges::find(tour, anchor) + 1, moved.begin(), moved.end());
    }
    EXPECT_EQ(s.tour(), tour);
    EXPECT_EQ(delta, b.plain(tour) - before);
}

void check_state(const Bench& b) {
    const WorkingSolution& s = b.s;
    EXPECT_EQ(s.cost(), b.plain(s.tour()));
    EXPECT_EQ(s.cost(),
              s.travel_cost() + s.purchase_cost() + s.shortage() * b.env.shortage_penalty());
    for (int at = 0; at < s.size(); ++at) EXPECT_EQ(s.position(s.at(at)), at);
    int missing = 0;
    for (int product = 0; product < b.data.products(); ++product) missing += s.missing(product);
    EXPECT_EQ(missing, s.shortage());
}

TEST(TppMoves, EveryDeltaAndMoveAgreesWithThePlainScorer) {
    on_all_samples(10, 19, 3, [](Bench& b) {
        for (int step = 0; step < 40; ++step) {
            check_market_move(b);
            check_run_move(b);
            check_state(b);
        }
    });
}

TEST(TppMoves, AgreeWhereManySellersLieOutsideTheMargin) {
    on_all_samples(45, 3, 2, [](Bench& b) {
        for (int step = 0; step < 12; ++step) check_market_move(b);
        check_state(b);
    });
}

TEST(TppMoves, UndoReturnsToTheLastCommitAndCopiesAreIndependent) {
    on_all_samples(10, 19, 2, [](Bench& b) {
        for (int round = 0; round < 4; ++round) {
            b.s.commit();
            const Tour kept = b.s.tour();
            const WorkingSolution copy = b.s;
            for (int step = 0; step < 3; ++step) check_market_move(b);
            b.s.undo();
            EXPECT_EQ(b.s.tour(), kept);
            check_market_move(b);
            check_run_move(b);
            check_state(b);
            EXPECT_EQ(copy.cost(), b.plain(kept));
        }
    });
}

TEST(TppMoves, SenselessMovesChangeNothing) {
    const kernel::Model model(generate({8, 1, 0, "class4"}));
    FastEnv env = model.make_env();
    WorkingSolution s(env, {3, 0, 1, 2, 1});
    ASSERT_EQ(s.tour(), (Tour{0, 1, 2, 3}));
    constexpr int most = std::numeric_limits<int>::max();
    for (const double delta :
         {s.add_delta(1), s.add_delta(0), s.drop_delta(0), s.drop_delta(5), s.swap_delta(0, 5),
          s.swap_delta(1, 2), s.insert_delta(5, 4), s.drop_run_delta(0, 2), s.drop_run_delta(4, 1),
          s.two_opt_delta(0, 2), s.two_opt_delta(2, 4), s.or_opt_delta(1, 2, 2),
          s.or_opt_delta(2, most, 0)})
        EXPECT_EQ(delta, infinity);
    EXPECT_FALSE(s.add(1) || s.drop(0) || s.drop(5) || s.swap(1, 2) || s.insert(5, -1) ||
                 s.drop_run(0, 2) || s.drop_run(1, 0) || s.two_opt(3, 2) || s.or_opt(1, 2, 4));
    EXPECT_EQ(s.tour(), (Tour{0, 1, 2, 3}));
    EXPECT_EQ(s.at(-1), 3);
    EXPECT_EQ(s.at(4), 0);
    EXPECT_TRUE(s.drop_run(2, most));
    EXPECT_EQ(s.tour(), (Tour{0, 1}));
}

TEST(TppMoves, AnIndexOutOfRangeFaultsAndNamesTheCall) {
    const kernel::Model model(generate({8, 1, 0, "class3"}, 5));
    FastEnv env = model.make_env();
    WorkingSolution s(env, {0});
    try {
        s.add(8);
        FAIL();
    } catch (const std::out_of_range& error) {
        EXPECT_STREQ(error.what(), "add(): market is 8, outside 0..7");
    }
    EXPECT_THROW(s.swap_delta(0, -1), std::out_of_range);
    EXPECT_THROW(s.lock(8), std::out_of_range);
    EXPECT_THROW(s.missing(5), std::out_of_range);
    EXPECT_THROW(env.distance(0, 8), std::out_of_range);
    EXPECT_THROW(env.price(1, 5), std::out_of_range);
    EXPECT_THROW(env.greedy_purchase({0, 9}), std::out_of_range);
}

TEST(TppTools, DescribeTheInstance) {
    on_all_samples(9, 19, 1, [](Bench& b) {
        std::size_t useful = 0;
        for (const Listing& listing : b.data.listings) {
            const int supply = std::min(listing.quantity, b.data.demand[listing.product]);
            useful += supply > 0 ? 1 : 0;
            EXPECT_EQ(b.env.supply(listing.market, listing.product), supply);
            EXPECT_EQ(b.env.price(listing.market, listing.product),
                      supply > 0 ? listing.price : infinity);
        }
        std::size_t offers = 0;
        for (int market = 0; market < b.data.markets; ++market) {
            offers += b.env.offers(market).size();
            EXPECT_EQ(std::ssize(b.env.neighbors(market)), b.data.markets - 1);
            EXPECT_TRUE(std::ranges::is_sorted(b.env.neighbors(market), {}, [&](int other) {
                return b.data.distance(market, other);
            }));
        }
        EXPECT_EQ(offers, useful);
        for (int product = 0; product < b.data.products(); ++product)
            EXPECT_TRUE(std::ranges::is_sorted(b.env.sellers(product), {}, &Offer::price));
    });
}

TEST(TppTools, ThePapersToolsAgreeWithThePlainScorer) {
    on_all_samples(9, 19, 3, [](Bench& b) {
        const Tour tour = b.s.tour();
        const double cost = b.plain(tour);
        EXPECT_EQ(b.env.evaluate(tour), cost);
        EXPECT_EQ(b.env.evaluate(tour, b.env.greedy_purchase(tour)), cost);
        const std::vector<double> values = b.env.city_value_analysis(tour);
        for (int market = 1; market < b.data.markets; ++market) {
            const double absent = b.plain(without(tour, market));
            EXPECT_EQ(b.env.drop_city_eval(tour, market), absent);
            EXPECT_EQ(values[market],
                      absent - (b.s.visited(market) ? cost : b.plain_with(tour, market)));
        }
        EXPECT_EQ(b.env.evaluate({0, 1, 1}), infinity);
        EXPECT_EQ(b.env.evaluate(tour, Plan{}), infinity);
    });
}

TEST(TppDescents, RepairEndsFeasibleAndAvoidsLockedMarketsWhereItCan) {
    on_all_samples(14, 19, 3, [](Bench& b) {
        Tour others(b.data.markets - 1);
        for (int market = 0; market < b.data.markets - 1; ++market) others[market] = market;
        const int last = b.data.markets - 1;
        b.s.drop_run(1, b.s.size());
        b.s.lock(last);
        b.s.repair(b.rng.uniform());
        EXPECT_TRUE(b.s.feasible());
        EXPECT_EQ(b.s.visited(last), !WorkingSolution(b.env, others).feasible());
        check_state(b);
    });
}

TEST(TppDescents, NeverRaiseTheCostAndLeaveLockedMarketsAlone) {
    on_all_samples(30, 19, 3, [](Bench& b) {
        const int in = b.s.random_visited();
        const int out = b.s.random_unvisited();
        b.s.lock(in);
        b.s.lock(out);
        const int size = b.s.size();
        for (int descent = 0; descent < 4; ++descent) {
            const double before = b.s.cost();
            const bool lowered = descent == 0   ? b.s.improve_tour()
                                 : descent == 1 ? b.s.optimize_tour(20)
                                 : descent == 2 ? b.s.improve()
                                                : b.s.improve_all();
            EXPECT_LE(b.s.cost(), before);
            EXPECT_EQ(lowered, b.s.cost() < before);
            EXPECT_TRUE(descent > 1 || b.s.size() == size);
            check_state(b);
        }
        EXPECT_TRUE(b.s.visited(in));
        EXPECT_EQ(b.s.visited(out), out == 0);
    });
}

TEST(TppDescents, ImproveAllLeavesNoImprovingAddDropOrSwap) {
    on_all_samples(25, 19, 3, [](Bench& b) {
        b.s.improve_all(b.data.markets);
        EXPECT_TRUE(b.s.feasible());
        for (int market = 0; market < b.data.markets; ++market) {
            EXPECT_GE(std::min(b.s.add_delta(market), b.s.drop_delta(market)), 0);
            for (const int out : b.s.tour()) EXPECT_GE(b.s.swap_delta(out, market), 0);
        }
    });
}

TEST(TppDescents, OptimizeTourFindsTheBestOrderOfEightMarkets) {
    on_all_samples(8, 1, 1, [](Bench& b) {
        Tour order{0, 1, 2, 3, 4, 5, 6, 7};
        WorkingSolution s(b.env, order);
        double shortest = infinity;
        do {
            double length = 0;
            for (int at = 0; at < 8; ++at)
                length += b.data.distance(order[at], order[(at + 1) % 8]);
            shortest = std::min(shortest, length);
        } while (std::next_permutation(order.begin() + 1, order.end()));
        s.optimize_tour(100);
        EXPECT_EQ(s.travel_cost(), shortest);
    });
}

TEST(TppKernels, EveryInstructionSetGivesTheSameSearchAndWork) {
    using kernel::InstructionSet;
    if (kernel::best_instruction_set() == InstructionSet::plain) GTEST_SKIP() << "no AVX2 here";
    const auto search = [](const Data& data, InstructionSet set) {
        const std::int64_t began = coevo_meter.used;
        const kernel::Model model(data, set);
        FastEnv env = model.make_env();
        WorkingSolution s(env, {0});
        std::vector<double> trace;
        for (int kick = 0; kick < 50; ++kick) {
            s.drop_run(1 + env.rng.below(s.size() - 1), 4);
            s.repair(1);
            s.improve();
            trace.push_back(s.cost());
        }
        trace.push_back(static_cast<double>(coevo_meter.used - began));
        return trace;
    };
    for (const Data& data : samples(40, 37, 1)) {
        const std::vector<double> plain = search(data, InstructionSet::plain);
        EXPECT_EQ(search(data, InstructionSet::avx2), plain);
        EXPECT_EQ(search(data, kernel::best_instruction_set()), plain);
    }
}

}  // namespace
}  // namespace coevo::tpp::test
