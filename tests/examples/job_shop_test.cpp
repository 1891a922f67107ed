#include <gmock/gmock.h>

#include <filesystem>

#include "base/files.hpp"
#include "data/examples/flexible-job-shop/problem.hpp"
#include "tests/examples/reading.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

using namespace problem;
using problem::Instance;
using problem::Solution;
using testing::HasSubstr;
using Shop = Reading<Instance, read_instance, generate_instance>;

TEST(JobShopFiles, EverySpellingGivesTheSameShop) {
    for (const char* text :
         {"2 2 1.33\n2 2 1 3 2 5 1 2 4\n1 1 2 2\n",
          "2\t2\t1\r\n\r\n2\t2 1 3 2 5\t1 2 4 \r\n\r\n1 1 2 2", "2 2\n2 2 0 3 1 5 1 1 4\n1 1 1 2\n",
          "2 2 # jobs, machines\n2\n2 1 3 2 5\n1 2 4\n1 1 2 2\n",
          "2 2 1,33\n2 2 0 3 1 5 1 1 4\n1 1 1 2\n"}) {
        const Instance shop = Shop::parsed(text);
        EXPECT_EQ(end_times(shop, {{1, 0, 0}, {0, 0, 0}}), (std::vector{3, 7, 2})) << text;
        EXPECT_EQ(score_solution(shop, {{0, 0, 1}, {1, 0, 0}}), 11) << text;
    }
}

TEST(JobShopFiles, BadOnesAreRefusedWithPlaceAndCause) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"2 2\n1 1 0 3\n1 1 2 3\n", "file:3: machines 0 and 2 both occur"},
             {"1 2\n1 1 3 3\n", "file:2: a machine of job 1 is '3', outside 0..2"},
             {"1 2\n1 1 1 -3\n", "file:2: a duration of job 1 is '-3'"},
             {"1 2\n1 0\n", "file:2: a number of options of job 1 is '0'"},
             {"2 2\n1 1 1 3\n", "file:2: the file ends where the number of operations of job 2"},
             {"1 2\n1 1 1 3\n1 1 1 3\n", "file:3: expected the end"},
             {"1 2 1 1 1 3\n", "file:1: the first line must hold only"},
             {"1 1\n2 1 1 400000000 1 1 400000000\n", "file:2: the durations add up"}})
        EXPECT_THAT(Shop::refusal(text), HasSubstr(message));
}

TEST(JobShopFiles, PublicOnesHaveTheirPublishedSizes) {
    SKIP_WITHOUT_BENCHMARK_FILES("fjsp/instances");
    const std::filesystem::path folder = benchmark_files() / "fjsp/instances";
    for (const auto& file : std::filesystem::directory_iterator(folder))
        EXPECT_EQ(Shop::refusal(read_file(file)), "") << file;
    const Instance mk01 = Shop::parsed(read_file(folder / "mk01.txt"));
    EXPECT_EQ(mk01.num_jobs(), 10);
    EXPECT_EQ(mk01.num_machines, 6);
    EXPECT_EQ(mk01.size(), 55);
}

TEST(JobShopGenerator, GivesTheSizeAskedForAndAFeasibleStart) {
    Rng rng(1);
    for (int size = 1; size <= 120; ++size) {
        const Instance shop = Shop::generated(size, rng);
        EXPECT_EQ(shop.size(), size);
        const Solution start = start_solution(shop, rng);
        ASSERT_EQ(check_solution(shop, start), "");
        const double ratio = score_solution(shop, start) / reward_scale(shop);
        EXPECT_TRUE(ratio > 0.5 && ratio < 5) << ratio;
    }
}

/// Generated shops. In every other one, durations are 0 or 1 and options share machines.
Instance shop_for(int round, Rng& rng) {
    Instance shop = Shop::generated(1 + rng.below(50), rng);
    if (round % 2 == 1)
        for (Operation& operation : shop.operations)
            for (Option& option : operation.options) option = {option.machine % 3, rng.below(2)};
    return shop;
}

void expect_times_of_the_scorer(const Instance& shop, const Schedule& schedule) {
    const Solution solution = schedule.solution();
    ASSERT_EQ(check_solution(shop, solution), "");
    ASSERT_EQ(schedule.makespan, score_solution(shop, solution));

    // A tail is an end in the mirrored shop.
    Instance mirror = shop;
    Solution backward = solution;
    std::ranges::reverse(backward.sequence);
    std::vector<int> image(shop.size());
    std::iota(image.begin(), image.end(), 0);
    for (int job = 0; job < shop.num_jobs(); ++job)
        std::reverse(image.begin() + shop.job_begin[job], image.begin() + shop.job_begin[job + 1]);
    for (int op = 0; op < shop.size(); ++op) {
        mirror.operations[image[op]] = shop.operations[op];
        backward.choices[image[op]] = solution.choices[op];
    }
    const std::vector<int> ends = end_times(shop, solution), tails = end_times(mirror, backward);
    std::vector<int> loads(shop.num_machines);
    for (int op = 0; op < shop.size(); ++op) {
        ASSERT_EQ(schedule.nodes[op].end(), ends[op]);
        ASSERT_EQ(schedule.nodes[op].tail, tails[image[op]]);
        const Option option = shop.operations[op].options[solution.choices[op]];
        loads[option.machine] += option.duration;
    }
    ASSERT_EQ(schedule.loads, loads);
    ASSERT_EQ(schedule.total_load, std::accumulate(loads.begin(), loads.end(), 0));
}

TEST(JobShopSchedule, MovesAndTheirUndoingAgreeWithTheScorerAndTheEstimate) {
    Rng rng(2);
    int moves_made = 0, exact = 0;
    for (int round = 0; round < 30; ++round) {
        const Instance shop = shop_for(round, rng);
        Schedule schedule(shop, start_solution(shop, rng));
        for (int step = 0; step < 60; ++step) {
            const int op = rng.below(shop.size());
            const int choice = rng.below(static_cast<int>(schedule.options(op).size()));
            std::vector<std::pair<Move, int>> moves;
            schedule.for_each_move(
                op, choice, [&](Move move, int estimate) { moves.emplace_back(move, estimate); });
            const auto [first, last] = schedule.insertion_range(op, choice);
            ASSERT_LE(first, last);
            ASSERT_EQ(std::ssize(moves), last - first + (choice != schedule.nodes[op].choice));
            if (moves.empty()) continue;

            const Schedule before = schedule;
            const auto [move, estimate] = moves[rng.below(static_cast<int>(moves.size()))];
            const Move back = schedule.apply(move);
            ASSERT_NO_FATAL_FAILURE(expect_times_of_the_scorer(shop, schedule));
            const Schedule::Node& node = schedule.nodes[op];
            ASSERT_EQ(node.choice, choice);
            ASSERT_EQ(schedule.queues[node.machine][move.position], op);
            ASSERT_LE(node.head + node.tail, estimate);
            ASSERT_LE(schedule.makespan, std::max(estimate, before.makespan));
            ++moves_made;
            exact += node.head + node.tail == estimate;
            if (rng.below(3) > 0) continue;
            schedule.apply(back);
            ASSERT_EQ(schedule.queues, before.queues);
            ASSERT_NO_FATAL_FAILURE(expect_times_of_the_scorer(shop, schedule));
        }
    }
    EXPECT_GT(moves_made, 1000);
    EXPECT_GT(exact, moves_made / 2);
}

TEST(JobShopSchedule, ACriticalPathRunsWithoutAGapFromZeroToTheMakespan) {
    Rng rng(3);
    std::vector<int> path;
    for (int round = 0; round < 60; ++round) {
        const Instance shop = shop_for(round, rng);
        const Solution start = start_solution(shop, rng);
        const Schedule schedule(shop, start);
        schedule.critical_path(rng, path);
        int time = 0;
        for (const int op : path) {
            EXPECT_TRUE(schedule.is_critical(op));
            EXPECT_EQ(schedule.nodes[op].head, time);
            time += schedule.nodes[op].duration;
        }
        EXPECT_EQ(time, score_solution(shop, start));
    }
}

}  // namespace
}  // namespace coevo::test
