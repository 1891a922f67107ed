#include "engine/exchange.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <coevo/runtime.hpp>
#include <future>

#include "engine/search.hpp"
#include "tests/engine/operators.hpp"
#include "tests/support/process.hpp"

namespace coevo::engine {
namespace {

using namespace test;
using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Optional;
using testing::Pointee;

Exchange::Shared shared(const char* text) {
    return std::make_shared<const Solution>(text);
}

TEST(Exchange, GivesEachTheBestOfTheOthersInWhateverOrderTheyArrive) {
    const std::array solutions{"dear", "cheap", "as cheap", "dearest"};
    const std::array costs{5, 3, 3, 9};
    std::array order{0, 1, 2, 3};
    do {
        Exchange exchange(4, false);
        for (const int search : order) {
            EXPECT_FALSE(exchange.best_of_others(search, 0));
            exchange.arrive(search, 0, shared(solutions[search]), costs[search]);
        }
        for (const int search : order)
            EXPECT_THAT(exchange.best_of_others(search, 0),
                        Optional(Pointee(std::string(search == 1 ? "as cheap" : "cheap"))));
    } while (std::ranges::next_permutation(order).found);
}

TEST(Exchange, AMeetingKeepsItsAnswerWhenASearchSkipsItRepeatsItOrLeaves) {
    Exchange exchange(3, true);
    exchange.arrive(0, 0, shared("early"), 1);
    exchange.arrive(1, 2, shared("late"), 2);
    exchange.leave(2);
    exchange.arrive(1, 0, shared("second try"), 7);
    EXPECT_THAT(exchange.best_of_others(0, 0), Optional(Pointee(std::string("late"))));
    EXPECT_FALSE(exchange.best_of_others(1, 2));
    exchange.leave(0);
    EXPECT_THAT(exchange.best_of_others(1, 2), Optional(testing::IsNull()));
}

/// What the searches of `task` complain of; nothing if none has a fault.
std::string complaint(const ProblemPtr& problem, const TrajectoryTask& task, int jobs) {
    LocalEvaluator evaluator(problem, jobs, false, program());
    for (int component = 0; component < std::ssize(task.team); ++component)
        evaluator.compile(component, task.team[component]);
    const SearchResult result = search(evaluator, task, problem->spec().maximise);
    EXPECT_TRUE(result.objective);
    return result.faults.empty() ? "" : result.faults.front().message;
}

/// For operators that improve nothing: it throws if `value` changes all the same.
std::string throw_at_news(const std::string& value) {
    return "static const auto first = " + value + "; while (!env.should_stop()) {}\nif (" + value +
           " != first) throw std::runtime_error(\"news\");";
}

/// The search that throws also shows that the other does not wait for it.
TEST(Searches, OfEveryBuiltInProblemSeeEachOthersSolutions) {
    const ProblemPtr ttp = builtin_problem("ttp");
    TrajectoryTask task{ttp->generate({.size = 300}),
                        {route_operator(throw_at_news("tour")), pack_operator("")},
                        {},
                        1,
                        {.work = 20'000'000}};
    EXPECT_EQ(complaint(ttp, task, 1), "");
    EXPECT_THAT(complaint(ttp, task, 3), HasSubstr("news"));
    task.budget = {.seconds = 1};
    EXPECT_THAT(complaint(ttp, task, 3), HasSubstr("news"));

    const ProblemPtr tpp = builtin_problem("tpp");
    const std::string parameters = "(const Tour& tour, const Plan& plan, FastEnv& env) {";
    task = {
        tpp->generate({.size = 150}),
        {"Tour tour_operator" + parameters + "if (env.progress() < 0.25) return tour;" +
             throw_at_news("tour") + "return tour; }",
         "Plan purchase_operator" + parameters + "while (!env.should_stop()) {} return plan; }"},
        {},
        1,
        {.work = 20'000'000}};
    EXPECT_EQ(complaint(tpp, task, 1), "");
    EXPECT_THAT(complaint(tpp, task, 3), HasSubstr("news"));
}

TEST(Searches, OfTtpEndAboveBothTheirStartsThoughNoOperatorGains) {
    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator(problem, 2, false, program());
    const Team idle{route_operator("while (!env.should_stop()) {}"), pack_operator("")};
    int gains = 0;
    for (int index = 0; index < 4; ++index) {
        const TrajectoryTask task{
            problem->generate({.size = 400, .index = index}), idle, {}, 1, {.work = 50'000'000}};
        TrajectoryTask second = task;
        second.seed = Rng(task.seed)();
        const double apart = std::max(evaluator.run(task).objective.value(),
                                      evaluator.run(second).objective.value());
        const double together = search(evaluator, task, true).objective.value();
        EXPECT_GE(together, apart);
        gains += together > apart ? 1 : 0;
    }
    EXPECT_GT(gains, 0);
}

TEST(Searches, OfAUsersProblemSeeEachOthersSolutions) {
    const TempFolder folder;
    const std::string instance = folder.write("five.txt", "9  1 1  1 2  1 3  1 4  1 5\n");
    folder.write("pair/choice.cpp", R"(
        Choice choice_operator(const Choice& choice, FastEnv& env) {
            static Choice own;
            if (own.empty()) (own = choice)[env.rng.below(5)] = true;
            else if (choice != own) throw std::runtime_error("news");
            while (!env.should_stop()) {}
            return own;
        })");
    const auto solve = [&](const char* jobs) {
        return run_program({"solve", instance, "--pair", folder / "pair", "--work", "1e6", "--jobs",
                            jobs, "--problem", source_dir() / "tests/user/problems/knapsack"});
    };
    EXPECT_EQ(solve("1").err, "");
    const Finished together = solve("3");
    EXPECT_EQ(together.code, 0);
    EXPECT_THAT(together.err, HasSubstr("news"));
}

TEST(Searches, OneThatWaitsForAnotherUsesNoCpuAndCanBeStopped) {
    const ProblemPtr problem = builtin_problem("ttp");
    LocalEvaluator evaluator(problem, 1, false, program());
    const StopSource stop;
    const TrajectoryTask task{.instance = problem->generate({.size = 30}),
                              .team = seed_team(*problem),
                              .budget = {.work = 5'000'000},
                              .stop = stop.token()};
    evaluator.run(task);
    Exchange exchange(2, true);
    auto waiting = std::async(std::launch::async,
                              [&] { return evaluator.watch(task, {.exchange = &exchange}); });
    EXPECT_EQ(waiting.wait_for(1s), std::future_status::timeout);
    stop.request();
    const TrajectoryResult result = waiting.get();
    EXPECT_TRUE(result.objective);
    EXPECT_FALSE(result.fault);
    EXPECT_LT(result.counters.work, task.budget.work);
    EXPECT_LT(result.cpu_seconds, 0.25);
}

}  // namespace
}  // namespace coevo::engine
