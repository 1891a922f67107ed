#include <gmock/gmock.h>

#include <filesystem>

#include "base/files.hpp"
#include "data/examples/location-routing/problem.hpp"
#include "tests/examples/reading.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

using namespace problem;
using problem::Instance;
using problem::Solution;
using testing::HasSubstr;
using Map = Reading<Instance, read_instance, generate_instance>;

TEST(LocationRoutingFiles, TheFlagChoosesBetweenRealAndRoundedUpDistances) {
    const std::string numbers = "2\r\n1\r\n\r\n0\t0\r\n3 4\n4 5\n\n10\n20.0\n4\n5\n70\n9\n";
    const Solution trip{{1}, {0, 0}, {{{0, 1}}}};
    const double real = 79 + 5 + std::sqrt(2.0) + std::sqrt(41.0);
    EXPECT_EQ(score_solution(Map::parsed(numbers + "0"), trip), 79 + 500 + 142 + 641);
    EXPECT_DOUBLE_EQ(score_solution(Map::parsed(numbers + "1"), trip), real);
    const std::string keywords = "vehicle 10 9\ndepot 0 0 20 70\ncustomer 3 4 4\ncustomer 4 5 5\n";
    EXPECT_DOUBLE_EQ(score_solution(Map::parsed(keywords), trip), real);
}

TEST(LocationRoutingFiles, BadOnesAreRefusedWithPlaceAndCause) {
    const std::string places = "1 1\n0 0\n3 4\n";
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {places + "10\n20\n11\n70\n9\n0",
              "file:6: a demand must be a whole number from 0 to 10"},
             {places + "10\n20\n4.5\n70\n9\n0", "file:6: a demand must be a whole number"},
             {places + "10\n20\n4\n70\n9\n2", "file:9: the closing flag"},
             {places + "10\n20\n4\n70\n9\n", "file:8: the file ends where the closing flag"},
             {places + "10\n3\n4\n70\n9\n0", "the customers demand 4, but all depots hold only 3"},
             {"1 1\n0 0\n3 x\n", "file:3: a coordinate is 'x'"},
             {"vehicle 10 9\ncustomer 3 4 4\n", "file:2: expected 'depot'"}})
        EXPECT_THAT(Map::refusal(text), HasSubstr(message));
}

TEST(LocationRoutingFiles, APublicOneHasItsPublishedOptimum) {
    SKIP_WITHOUT_BENCHMARK_FILES("clrp/instances");
    const std::filesystem::path folder = benchmark_files() / "clrp/instances";
    for (const auto& file : std::filesystem::directory_iterator(folder))
        EXPECT_EQ(Map::refusal(read_file(file)), "") << file;
    const Instance instance = Map::parsed(read_file(folder / "coord20-5-1.dat"));
    const Solution optimal{{0, 1, 1, 0, 1},
                           {1, 4, 1, 1, 1, 2, 1, 2, 4, 4, 2, 1, 1, 2, 2, 2, 4, 1, 2, 1},
                           {{},
                            {{19, 12, 4, 6, 2}, {17, 11, 0, 3}},
                            {{7, 10, 5}, {13, 14, 15, 18}},
                            {},
                            {{9, 8, 16, 1}}}};
    ASSERT_EQ(check_solution(instance, optimal), "");
    EXPECT_EQ(score_solution(instance, optimal), 54793);
}

TEST(LocationRoutingStart, PacksTheDepotsWhereTheNearestOnesLeaveNoRoom) {
    const Instance instance = Map::parsed(
        "vehicle 9 1 depot 0 0 6 1 depot 90 0 4 1 customer 0 1 3 customer 90 1 3 "
        "customer 1 1 2 customer 2 1 2");
    Rng rng(1);
    EXPECT_EQ(check_solution(instance, start_solution(instance, rng)), "");
}

TEST(LocationRoutingGenerator, GivesTheSizeAskedForAndAFeasibleStart) {
    Rng rng(1);
    for (int size = 1; size <= 80; ++size) {
        const Instance instance = Map::generated(size, rng);
        EXPECT_EQ(instance.size(), size);
        const Solution start = start_solution(instance, rng);
        ASSERT_EQ(check_solution(instance, start), "");
        const double ratio = score_solution(instance, start) / reward_scale(instance);
        EXPECT_TRUE(ratio > 1 && ratio < 10) << ratio;
    }
}

TEST(LocationRoutingNetwork, NeighboursAreTheNearestCustomersInOrder) {
    Rng rng(2);
    const Instance instance = Map::generated(110, rng);
    const Network network(instance);
    const auto expect_nearest = [&](int place, const auto& point) {
        std::vector<double> all, listed;
        for (int other = 0; other < instance.size(); ++other)
            if (other != place) all.push_back(distance_between(point, instance.customers[other]));
        std::ranges::sort(all);
        all.resize(100);
        for (const int other : network.neighbours[place])
            listed.push_back(network.distance(place, other));
        EXPECT_EQ(listed, all);
    };
    expect_nearest(7, instance.customers[7]);
    expect_nearest(network.place_of(1), instance.depots[1]);
}

void expect_sums_of_the_scorer(const Instance& instance, const Plan& plan) {
    const Solution solution = plan.solution();
    ASSERT_NEAR(plan.cost, score_solution(instance, solution), 1e-6);
    ASSERT_EQ(plan.feasible(), check_solution(instance, solution).empty());
    long depot_excess = 0, vehicle_excess = 0, served = 0;
    for (int depot = 0; depot < instance.num_depots(); ++depot) {
        depot_excess += std::max(-depot_room(instance, solution, depot), 0L);
        for (const Trip& trip : solution.routing[depot]) {
            vehicle_excess += std::max(trip_load(instance, trip) - instance.vehicle_capacity, 0L);
            served += std::ssize(trip);
            for (const int stop : trip)
                ASSERT_EQ(plan.place_at(plan.route_of[stop], plan.position_of[stop]), stop);
        }
    }
    ASSERT_EQ(plan.depot_excess, depot_excess);
    ASSERT_EQ(plan.vehicle_excess, vehicle_excess);
    ASSERT_EQ(plan.missing, instance.size() - served);
}

/// Removes or inserts a customer at random, and checks what the tests foretold.
void change_at_random(const Instance& instance, Plan& plan, Rng& rng) {
    const auto cost = [&] { return score_solution(instance, plan.solution()); };
    const double before = cost();
    const int customer = rng.below(instance.size());
    if (plan.route_of[customer] >= 0) {
        const double gain = plan.removal_gain(customer);
        plan.remove(customer);
        ASSERT_NEAR(cost(), before - gain, 1e-6);
        if (rng.below(20) == 0) return;
    }
    const double without = cost();
    int route = rng.below(static_cast<int>(plan.routes.size()));
    if (rng.below(5) == 0) {
        const int depot = rng.below(instance.num_depots());
        const double alone = plan.new_route_cost(customer, depot);
        route = plan.unused_route(depot);
        ASSERT_NEAR(plan.insertion_cost(customer, route, 0), alone, 1e-6);
    }
    std::vector<double> costs;
    for (int at = 0; at <= std::ssize(plan.routes[route].stops); ++at)
        costs.push_back(plan.insertion_cost(customer, route, at));
    const auto [least, best] = plan.cheapest_insertion(customer, route);
    ASSERT_EQ(least, std::ranges::min(costs));
    ASSERT_EQ(least, costs[best]);

    const long excess = plan.depot_excess + plan.added_excess(plan.routes[route].depot,
                                                              instance.customers[customer].demand);
    const bool fits = plan.fits_vehicle(customer, route);
    const int position = rng.below(static_cast<int>(costs.size()));
    plan.insert(customer, route, position);
    ASSERT_NEAR(cost(), without + costs[position], 1e-6);
    ASSERT_EQ(plan.depot_excess, excess);
    ASSERT_EQ(fits, trip_load(instance, plan.routes[route].stops) <= instance.vehicle_capacity);
}

TEST(LocationRoutingPlan, ChangesAndTheirUndoingAgreeWithTheScorer) {
    Rng rng(3);
    for (int round = 0; round < 25; ++round) {
        const Instance instance = Map::generated(1 + rng.below(30), rng);
        const Network network(instance);
        Solution committed = start_solution(instance, rng);
        Plan plan(network, committed);
        for (int step = 0; step < 100; ++step) {
            ASSERT_NO_FATAL_FAILURE(change_at_random(instance, plan, rng));
            const int action = rng.below(10);
            if (action == 0) {
                plan.commit();
                committed = plan.solution();
            } else if (action == 1) {
                plan.undo();
                ASSERT_EQ(plan.solution().routing, committed.routing);
            } else if (action == 2) {
                const Trip stops = plan.routes[0].stops;
                const int route = plan.unused_route(rng.below(instance.num_depots()));
                plan.append(route, stops);
                ASSERT_EQ(plan.routes[route].stops, stops);
            }
            ASSERT_NO_FATAL_FAILURE(expect_sums_of_the_scorer(instance, plan));
        }
    }
}

}  // namespace
}  // namespace coevo::test
