#include "env/tpp/search/trajectory.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

#include "env/tpp/generator.hpp"
#include "env/tpp/scorer.hpp"
#include "tests/tpp/samples.hpp"

namespace coevo::tpp::test {
namespace {

using TourOperator = Tour (*)(const Tour&, const Plan&, FastEnv&);
using PurchaseOperator = Plan (*)(const Tour&, const Plan&, FastEnv&);

/// Runs a trajectory, and scores every solution that it reports.
struct Trial final : TrajectoryHost {
    Trial(const Data& instance, TourOperator tour, PurchaseOperator purchase,
          const Tour& start = {}, Budget budget = {3'000'000}, Switches switches = {})
        : data(instance) {
        const std::array operators{reinterpret_cast<void*>(tour),
                                   reinterpret_cast<void*>(purchase)};
        const std::string given =
            start.empty() ? "" : encode(SolutionData{start, cheapest_purchases(data, start)});
        run_trajectory({encode(data), given, 7, budget, switches, operators}, *this);
    }

    TrajectoryCounters& counters() override { return totals; }
    void improved(std::string_view bytes, double claimed) override {
        best = decode_solution(bytes).value();
        const Score result = score(data, best);
        EXPECT_TRUE(result.feasible) << result.message;
        EXPECT_EQ(result.objective, claimed);
        EXPECT_TRUE(costs.empty() || claimed < costs.back());
        costs.push_back(claimed);
    }
    void infeasible(int, std::string_view reason) override { refusal = reason; }
    bool cancelled() override { return false; }
    void abort(bool, std::string_view reason) override {
        throw std::runtime_error(std::string(reason));
    }

    const Data& data;
    TrajectoryCounters totals;
    SolutionData best;
    std::vector<double> costs;
    std::string refusal;
};

Tour same_tour(const Tour& tour, const Plan&, FastEnv&) {
    return tour;
}

Plan same_plan(const Tour&, const Plan& plan, FastEnv&) {
    return plan;
}

Tour iterated_search(const Tour& tour, const Plan&, FastEnv& env) {
    WorkingSolution s(env, tour);
    for (double kept = s.cost(); !env.should_stop(); kept = s.cost()) {
        s.commit();
        s.drop_run(1 + env.rng.below(s.size() - 1), env.rng.below(s.size()));
        for (int added = env.rng.below(4); added > 0; --added)
            s.insert(s.random_unvisited(), env.rng.below(s.size()));
        s.repair(2);
        s.improve();
        if (!s.feasible() || s.cost() > kept) s.undo();
    }
    return s.tour();
}

/// Markets 1, 2 and 3 lie 10, 20 and 500 from the depot on a line, and sell at 50, 5 and 4. Two
/// units are wanted; market 1 has two, the others one each.
Data line() {
    return {
        4, {0, 10, 20, 500}, {0, 0, 0, 0}, {}, {2}, {{1, 0, 50, 2}, {2, 0, 5, 1}, {3, 0, 4, 1}}};
}

constexpr Budget one_round{3'000'000, 0, 1};

double brute_force(const Data& data) {
    double best = std::numeric_limits<double>::infinity();
    for (int subset = 1; subset < 1 << data.markets; subset += 2) {
        Tour tour;
        for (int market = 0; market < data.markets; ++market)
            if ((subset >> market & 1) != 0) tour.push_back(market);
        const std::vector<Bought> purchases = cheapest_purchases(data, tour);
        if (!score(data, {tour, purchases}).feasible) continue;
        do {
            best = std::min(best, score(data, {tour, purchases}).objective);
        } while (std::next_permutation(tour.begin() + 1, tour.end()));
    }
    return best;
}

TEST(TppTrajectory, ReachesTheBruteForceOptimumOfTinyInstances) {
    for (int markets = 1; markets <= 7; ++markets)
        for (const Data& data : samples(markets, 4, markets))
            EXPECT_EQ(Trial(data, iterated_search, same_plan).costs.back(), brute_force(data))
                << markets << " markets";
}

TEST(TppTrajectory, RepeatsExactlyAndItsGainsAddUp) {
    const Data data = generate({60, 1, 0, "class4"});
    const Trial run(data, iterated_search, same_plan);
    const Trial again(data, iterated_search, same_plan);
    EXPECT_GT(run.costs.size(), 1U);
    EXPECT_EQ(run.costs, again.costs);
    EXPECT_EQ(run.totals.work, again.totals.work);
    EXPECT_NEAR(run.totals.work, 3'000'000, 150'000);
    EXPECT_EQ(run.totals.operators[0].direct_gain, run.costs.front() - run.costs.back());
    EXPECT_EQ(run.totals.operators[1].accepted, 0);
}

TEST(TppTrajectory, HasAFeasibleStartEvenWithNoBudget) {
    for (const Data& data : samples(150, 20, 1))
        EXPECT_EQ(Trial(data, same_tour, same_plan, {}, {1}).costs.size(), 1U);
}

TEST(TppTrajectory, NoStartCostsMoreThanVisitingEveryMarket) {
    Rng rng(1);
    Data bulk{.markets = 300, .demand = std::vector(40, 300)};
    for (int market = 0; market < bulk.markets; ++market) {
        bulk.x.push_back(rng.below(1000));
        bulk.y.push_back(rng.below(1000));
        for (int product = 0; product < bulk.products(); ++product)
            if (rng.below(2) == 0)
                bulk.listings.push_back(
                    {market, product, 1 + rng.below(10'000), 1 + rng.below(15)});
    }
    std::vector<Data> all = samples(60, 20, 1);
    all.push_back(bulk);
    for (const Data& data : all) {
        Tour everywhere(data.markets);
        std::iota(everywhere.begin(), everywhere.end(), 0);
        const double cost =
            score(data, {everywhere, cheapest_purchases(data, everywhere)}).objective;
        for (const std::int64_t work : {1, 3'000'000, 300'000'000})
            EXPECT_LE(Trial(data, same_tour, same_plan, {}, {work, 0, 1}).costs.front(), cost);
    }
}

TEST(TppTrajectory, AnOperatorCannotDamageTheSolutionThatItIsGiven) {
    const auto vandal = [](const Tour& tour, const Plan& plan, FastEnv&) {
        const_cast<Tour&>(tour) = {0};
        const_cast<Plan&>(plan).clear();
        return Tour{0, 1, 3};
    };
    const Data data = line();
    EXPECT_EQ(Trial(data, vandal, same_plan, {0, 1, 2}, one_round).refusal, "");
}

TEST(TppTrajectory, CompletesATourAndThenDropsUselessMarkets) {
    const Data data = line();
    const auto propose = [](const Tour&, const Plan&, FastEnv&) { return Tour{0, 1, 2, 3}; };
    const Trial run(data, propose, same_plan, {0, 2, 1, 3}, one_round);
    EXPECT_EQ(run.costs, (std::vector<double>{1029, 95}));
    EXPECT_EQ(run.best, (SolutionData{{0, 1, 2}, {{0, 2, 1}, {0, 1, 1}}}));
}

TEST(TppTrajectory, DropsTheMarketsThatAPlanLeavesUnused) {
    const Data data = line();
    const auto propose = [](const Tour&, const Plan&, FastEnv&) { return Plan{{{1, 2}}}; };
    const Trial run(data, same_tour, propose, {0, 1, 3}, one_round);
    EXPECT_EQ(run.costs, (std::vector<double>{1054, 120}));
    EXPECT_EQ(run.totals.operators[1].direct_gain, 934);
}

std::function<void(SharedInformation&)> message;

Plan send_message(const Tour&, const Plan& plan, FastEnv& env) {
    message(env.shared);
    return plan;
}

TEST(TppTrajectory, KeepsEachKindOfSuggestionOnlyIfFeasibleAndBetter) {
    const Data data = line();
    const auto cost_after = [&](const Tour& start, decltype(message) send, bool shared = true) {
        message = std::move(send);
        const Trial run(data, same_tour, send_message, start, one_round, {shared});
        EXPECT_EQ(run.totals.operators[1].suggested_gain, run.costs.front() - run.costs.back());
        return run.costs.back();
    };
    EXPECT_EQ(cost_after({0, 1}, [](auto& shared) { shared.suggest({2, 1, 2}); }), 95);
    EXPECT_EQ(cost_after({0, 1}, [](auto& shared) { shared.add_markets = {3, 2, 0}; }), 95);
    EXPECT_EQ(cost_after({0, 1, 3}, [](auto& shared) { shared.drop_markets = {1, 3}; }), 120);
    EXPECT_EQ(cost_after({0, 1, 3}, [](auto& shared) { shared.swap_markets = {{3, 2}}; }), 95);
    EXPECT_EQ(cost_after({0, 1}, [](auto& shared) { shared.suggest({0, 2}); }), 120);
    EXPECT_EQ(cost_after({0, 1}, [](auto& shared) { shared.add_markets = {2}; }, false), 120);
}

TEST(TppTrajectory, NotesReachThePartnerUnlessSharingIsOff) {
    const Data data = line();
    message = [](SharedInformation& shared) { shared.walk = {0, 1, 2}; };
    const auto follow = [](const Tour& tour, const Plan&, FastEnv& env) {
        return env.shared.walk.empty() ? tour : env.shared.walk;
    };
    const Budget two_rounds{3'000'000, 0, 2};
    EXPECT_EQ(Trial(data, follow, send_message, {0, 1}, two_rounds).costs.back(), 95);
    EXPECT_EQ(Trial(data, follow, send_message, {0, 1}, two_rounds, {false}).costs.back(), 120);
}

TEST(TppTrajectory, RefusesInvalidComponentsWithTheReason) {
    const Data data = line();
    static Tour tour;
    static Plan plan;
    const auto refusal = [&](Tour proposed_tour, Plan proposed_plan) {
        tour = std::move(proposed_tour);
        plan = std::move(proposed_plan);
        const Trial run(
            data, [](const Tour&, const Plan&, FastEnv&) { return tour; },
            [](const Tour&, const Plan&, FastEnv&) { return plan; }, {0, 1, 2}, one_round);
        EXPECT_EQ(run.costs.size(), 1U);
        return run.refusal;
    };
    const Tour start{0, 1, 2};
    const Plan sound{{{2, 1}, {1, 1}}};
    const std::vector<std::pair<std::string, std::string>> cases{
        {refusal({}, sound), "the tour is empty"},
        {refusal({1, 0}, sound), "starts at market 1"},
        {refusal({0, 1, 1}, sound), "visits market 1 twice"},
        {refusal({0, 4}, sound), "market 4, outside 0..3"},
        {refusal({0, 2}, sound), "product 0 short of its demand by 1"},
        {refusal(start, {}), "has 0 entries"},
        {refusal(start, {{{3, 1}, {1, 1}}}), "market 3, which the tour does not visit"},
        {refusal(start, {{{2, 1}, {2, 1}}}), "market 2, which has a supply of 1"},
        {refusal(start, {{{2, 1}}}), "product 0 short of its demand of 2"},
        {refusal(start, {{{2, 1}, {1, 2}}}), "over its demand of 2"},
        {refusal(start, {{{1, -1}}}), "negative"},
        {refusal(start, {{{-1, 1}}}), "does not exist"}};
    for (const auto& [said, expected] : cases)
        EXPECT_NE(said.find(expected), std::string::npos) << said;
    EXPECT_EQ(refusal(start, sound), "");

    message = [](SharedInformation& shared) { shared.add_markets = {9}; };
    EXPECT_EQ(Trial(data, same_tour, send_message, start, one_round).refusal,
              "a suggestion in env.shared names market 9, outside 0..3");
}

}  // namespace
}  // namespace coevo::tpp::test
