#include <gmock/gmock.h>

#include <set>

#include "core/instance_sets.hpp"
#include "core/method/streams.hpp"
#include "tests/core/toy_world.hpp"

namespace coevo::test {
namespace {

using testing::ElementsAre;

class AnyTeam : public testing::TestWithParam<std::tuple<int, bool, const char*>> {};

TEST_P(AnyTeam, ImprovesEveryComponent) {
    ToyRun run;
    std::tie(run.components, run.evaluator.maximise, run.settings.selection.scheme) = GetParam();
    run.settings.generations = 12;
    run.settings.tuning.variants = 0;
    run.evaluator.noise = 0.3;
    run.go();
    for (const std::string& source : run.best()) EXPECT_GT(quality(source), 2);
    const TestRecord test = run.record().test().value();
    const double lead = (test.best_mean - test.seed_mean) * (run.evaluator.maximise ? 1 : -1);
    EXPECT_NEAR(lead, quality(run.best()) - run.components, 0.4);
    EXPECT_EQ(test.wins, 32);
}

INSTANTIATE_TEST_SUITE_P(Evolution, AnyTeam,
                         testing::Values(std::tuple(1, true, "race"), std::tuple(2, false, "race"),
                                         std::tuple(3, true, "race"), std::tuple(5, false, "race"),
                                         std::tuple(2, true, "paper"),
                                         std::tuple(1, true, "pooled"),
                                         std::tuple(3, false, "pooled")));

/// In how many of 20 runs the best of five operators, for both components, ends up in best/.
int times_found(const std::string& scheme, double case_noise) {
    int found = 0;
    for (int seed = 1; seed <= 20; ++seed) {
        ToyRun run;
        run.seeds = {"0"};
        run.settings.seed = seed;
        run.settings.generations = 0;
        run.settings.selection.scheme = scheme;
        run.settings.trajectory.restarts = scheme == "paper" ? 8 : 1;
        run.evaluator.noise = 1;
        run.evaluator.case_noise = case_noise;
        run.writer.script = [](const WriteRequest& request) {
            return std::to_string((request.id + 1) / 2 * 3 % 5);
        };
        run.go();
        if (quality(run.best()) == 8) ++found;
    }
    return found;
}

TEST(Race, FindsTheBestTeamWhenNoiseIsAsLargeAsTheDifferences) {
    EXPECT_GE(times_found("race", 10), 18);
}

TEST(PapersScheme, FindsTheBestTeamWhenInstancesAreAlike) {
    EXPECT_GE(times_found("paper", 0), 15);
}

TEST(Race, GivesAnUnluckyChallengerNewCasesInEveryGeneration) {
    ToyRun run;
    run.components = 1;
    run.seeds = {"9", "8", "7"};
    run.writer.drift = -20;
    run.settings.selection.draws = 0;
    std::vector<std::int64_t> cases;
    run.go([&](const GenerationRecord&) {
        cases.push_back(run.record().find_operator(3)->trajectories);
    });
    for (std::size_t at = 1; at < cases.size(); ++at) EXPECT_EQ(cases[at] - cases[at - 1], 4);
}

TEST(Race, IsNotMisledByAFewExtremeCases) {
    int found = 0;
    for (int seed = 1; seed <= 20; ++seed) {
        ToyRun run;
        run.seeds = {"0"};
        run.settings.seed = seed;
        run.settings.generations = 0;
        run.evaluator.rare_noise = 20;
        run.writer.script = [](const WriteRequest& request) {
            return std::to_string((request.id + 1) / 2 * 3 % 5);
        };
        run.go();
        const auto leads_and_is_best = [](const OperatorRecord& record) {
            return record.rank == 1 && quality(record.source) == 4;
        };
        if (std::ranges::count_if(run.record().operators(true), leads_and_is_best) == 2) ++found;
    }
    EXPECT_GE(found, 15);
}

TEST(Race, DropsAHopelessNewcomerAfterItsFirstCases) {
    ToyRun run;
    run.settings.generations = 0;
    run.settings.selection.draws = 0;
    run.evaluator.noise = 0.1;
    run.writer.script = [](const WriteRequest& request) { return std::to_string(-request.id); };
    run.go();
    for (const OperatorRecord& record : run.record().operators())
        if (record.action != "seed") EXPECT_EQ(record.trajectories, 6);
}

TEST(Race, RemembersResultsAndGivesAllTeamsTheSameStart) {
    ToyRun run;
    run.evaluator.noise = 1;
    run.evaluator.slot_count = 1;
    std::map<std::pair<std::uint64_t, Team>, int> runs;
    run.evaluator.on_run = [&](const TrajectoryTask& task) {
        ++runs[{task.seed, task.team}];
        EXPECT_EQ(task.start, task.team.empty() ? "" : "1000");
    };
    run.go();
    // A few were begun ahead of need, dropped, and needed a generation later.
    const auto twice = std::ranges::count_if(runs, [](const auto& run) { return run.second > 1; });
    EXPECT_LT(twice, std::ssize(runs) / 5);
}

TEST(Evolution, TheSeedTeamIsTheBestCombinationOfSeeds) {
    ToyRun run;
    run.seeds = {"1", "3", "2"};
    run.settings.generations = 0;
    run.go();
    EXPECT_THAT(run.record().test()->seed_team, ElementsAre(2, 5));
    EXPECT_DOUBLE_EQ(run.record().test()->seed_mean, 1106);
}

TEST(Evolution, AFaultCostsOnlyTheOperatorThatWasRunning) {
    for (const char* scheme : {"race", "paper"}) {
        ToyRun run;
        run.settings.generations = 1;
        run.settings.selection.scheme = scheme;
        run.writer.script = [](const WriteRequest& request) {
            return request.id == 1 ? "50 crashes" : "";
        };
        run.go();
        for (const OperatorRecord& record : run.record().operators(true)) {
            const bool culprit = record.source == "50 crashes";
            EXPECT_EQ(record.faults > 0, culprit) << record.source;
            EXPECT_EQ(record.score.has_value(), !culprit) << record.source;
            if (culprit) EXPECT_EQ(record.pruned, 1);
            if (culprit) EXPECT_EQ(record.last_fault, "it crashed");
        }
        EXPECT_LT(quality(run.best()), 50);
    }
}

TEST(Evolution, ValidationKeepsTheBestTeamAfterItsOperatorsArePruned) {
    ToyRun run;
    run.settings.generations = 30;
    run.evaluator.noise = 30;
    int outlived = 0;
    run.go([&](const GenerationRecord& last) {
        const RunRecord record = run.record();
        for (const TeamRecord& team : record.teams())
            if (team.validated) EXPECT_LE(team.validation_reward, last.best_reward);
        Team sources;
        for (const OperatorId id : last.best) {
            sources.push_back(record.find_operator(id)->source);
            if (record.find_operator(id)->pruned) ++outlived;
        }
        EXPECT_EQ(run.best(), sources);
    });
    EXPECT_GT(outlived, 0);
}

TEST(Evolution, TestInstancesAreUsedOnlyAtTheEndAndWithTheirOwnBudget) {
    ToyRun run;
    run.settings.trajectory.test_work = 777;
    std::set<std::string> early;
    std::set<std::string> tested;
    std::atomic<int> done = -1;
    run.evaluator.on_run = [&](const TrajectoryTask& task) {
        if (task.budget.work == 777) EXPECT_EQ(done, 6);
        (task.budget.work == 777 ? tested : early).insert(task.instance->name());
    };
    run.go([&](const GenerationRecord& record) { done = record.generation; });
    EXPECT_EQ(early.size(), 32 + 24);
    EXPECT_EQ(tested.size(), 32);
    for (const StoredInstance& instance : run.record().instances(Role::test))
        EXPECT_TRUE(tested.contains(instance.name) && !early.contains(instance.name));
}

TEST(Credit, WeighsDirectAndSuggestedGainsApart) {
    TrialResult outcome{.reward = 10};
    outcome.counters.operators[0].direct_gain = 60;
    outcome.counters.operators[1].suggested_gain = 40;
    const Observation seen = observe(outcome, 2,
                                     {.own_suggestion_weight = 2,
                                      .partner_suggestion_weight = 0.25,
                                      .team_suggestion_weight = 0.5});
    EXPECT_DOUBLE_EQ(seen.credits[0], 6 + 0.25 * 4);
    EXPECT_DOUBLE_EQ(seen.credits[1], 6 + 2 * 4);
    EXPECT_DOUBLE_EQ(seen.reward, 6 + 0.5 * 4);
}

TEST(Credit, IgnoresAbsurdCounters) {
    TrialResult outcome{.reward = 10};
    outcome.counters.operators[0].suggested_gain = std::nan("");
    outcome.counters.operators[1].suggested_gain = HUGE_VAL;
    EXPECT_THAT(observe(outcome, 2, {.own_suggestion_weight = 2}).credits, ElementsAre(10, 10));
}

TEST(Thompson, ChoosesAsTheGaussiansOverlapAndExploresTheUnknown) {
    // Means 0 and 1, each with a standard error of 1: P(first wins) = Phi(-1 / sqrt 2) = 0.24.
    std::vector<Sample> arms(2);
    for (const double value : {-1, 1}) arms[0].add(value), arms[1].add(value + 1);
    Random random(1, Stream::pairing);
    const auto share = [&](std::size_t arm) {
        int count = 0;
        for (int draw = 0; draw < 4000; ++draw) count += thompson_choice(arms, 0, random) == arm;
        return count / 4000.0;
    };
    EXPECT_NEAR(share(0), 0.24, 0.02);
    arms.emplace_back().add(-100);
    EXPECT_NEAR(share(2), 0.5, 0.03);
}

TEST(Ucb1, TakesTheUntriedFirstAndThenWeighsScoreAgainstUse) {
    OperatorRecord worn{.score = 3, .times_parent = 20};   // 1 + sqrt(2 ln 25 / 20) = 1.57
    OperatorRecord middle{.score = 2, .times_parent = 4};  // 0.5 + sqrt(2 ln 25 / 4) = 1.77
    OperatorRecord rare{.score = 1, .times_parent = 1};    // 0 + sqrt(2 ln 25) = 2.54
    OperatorRecord untried{.score = 1};
    EXPECT_THAT(by_ucb1({&worn, &middle, &rare, &untried}, std::sqrt(2)),
                ElementsAre(&untried, &rare, &middle, &worn));
    EXPECT_THAT(by_ucb1({&rare, &middle, &worn}, 0), ElementsAre(&worn, &middle, &rare));
}

TEST(InstanceSets, SplitsFilesByTheSeedAndSaysWhenThereAreTooFew) {
    const ToyProblem problem(1, true, {"1"});
    const auto split = [&](int files, std::uint64_t seed, bool reversed = false) {
        InstanceSets given;
        for (int file = 0; file < files; ++file)
            given[0].push_back(
                problem.read(std::to_string(reversed ? files - 1 - file : file), ""));
        given[0].push_back(given[0].front());
        return choose_sets(problem, {.seed = seed}, given);
    };
    const auto test_names = [](const ChosenSets& chosen) {
        std::string names;
        for (const StoredInstance& instance : chosen.sets[2]) names += instance.name + " ";
        return names;
    };
    const ChosenSets twelve = split(12, 1);
    EXPECT_THAT(twelve.sets,
                ElementsAre(testing::SizeIs(6), testing::SizeIs(3), testing::SizeIs(3)));
    EXPECT_TRUE(twelve.split && twelve.disjoint);
    EXPECT_EQ(test_names(twelve), test_names(split(12, 1, true)));
    EXPECT_NE(test_names(twelve), test_names(split(12, 2)));
    EXPECT_TRUE(split(3, 1).disjoint);
    EXPECT_FALSE(split(2, 1).disjoint);
    EXPECT_THAT(split(1, 1).sets, testing::Each(testing::SizeIs(1)));
}

}  // namespace
}  // namespace coevo::test
