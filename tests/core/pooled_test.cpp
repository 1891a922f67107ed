#include <gmock/gmock.h>

#include <set>

#include "base/errors.hpp"
#include "core/method/evidence.hpp"
#include "core/method/streams.hpp"
#include "tests/core/toy_world.hpp"

namespace coevo::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// Both components have a grammar, and one trajectory's noise is four times a choice's step.
struct PooledRun : ToyRun {
    explicit PooledRun(double second_weight = 1) {
        settings.selection.scheme = "pooled";
        settings.generations = 12;
        settings.breeding.prune = 1;
        grammars = {{std::make_shared<ToyFamily>()}, {std::make_shared<ToyFamily>(second_weight)}};
        seeds = {"0"};
        writer.model = false;
        writer.label = "composer";
        writer.script = [](const WriteRequest& request) { return std::to_string(-request.id); };
        evaluator.noise = 2;
        evaluator.case_noise = 10;
    }
};

int trajectories_of(const ToyRun& run) {
    int total = run.record().test()->trajectories;
    for (const GenerationRecord& record : run.record().generations()) total += record.trajectories;
    return total;
}

TEST(Pooled, LearnsChoicesAndConstantsThatNoSingleComparisonCouldTell) {
    PooledRun run;
    run.go();
    EXPECT_GT(quality(run.best()), 15);  // Of 16; a blind draw has 4.6.
    const RunRecord record = run.record();
    const OperatorRecord best = record.find_operator(record.best_team().at(0)).value();
    EXPECT_EQ(best.action, tuned_action);
    EXPECT_THAT(best.learned, Contains(HasSubstr("first: good")));
    const Interval gain = in_points(record.test()->gain.value());
    EXPECT_LT(gain.low, gain.high);
    EXPECT_NEAR(gain.mean, quality(run.best()), 1.5);
}

TEST(Control, FindsOneOfTheBestDrawsWithAsManyTrajectoriesAndLearnsNothing) {
    PooledRun evolved;
    PooledRun control;
    control.settings.ablation.evolution = false;
    control.seeds = evolved.seeds = {"-9"};  // They are pruned while they are the baseline.
    evolved.go();
    control.go();
    EXPECT_GE(trajectories_of(control), trajectories_of(evolved));
    EXPECT_TRUE(control.writer.requests().empty());
    for (const OperatorRecord& record : control.record().operators())
        EXPECT_TRUE(record.parents.empty());

    Random random(1, Stream::tuning);
    std::vector<double> blind;
    for (int draw = 0; draw < 2000; ++draw) {
        BlindChooser chooser(random);
        blind.push_back(quality(ToyFamily().make(chooser).source));
    }
    std::ranges::sort(blind);
    for (const std::string& source : control.best()) EXPECT_GT(quality(source), blind[1940]);
}

TEST(Pooled, RepeatsOnAnySlotsAndAfterAnyStop) {
    for (const bool evolution : {true, false}) {
        PooledRun plain;
        PooledRun stopped;
        for (PooledRun* run : {&plain, &stopped}) {
            run->settings.generations = 5;
            run->settings.ablation.evolution = evolution;
        }
        plain.evaluator.slot_count = 1;
        plain.go();
        stopped.evaluator.slot_count = 7;
        int left = 0;
        stopped.evaluator.on_run = [&](const TrajectoryTask&) {
            if (--left == 0) stopped.stop.request();
        };
        for (const int trajectories : {30, 600, 400}) {
            left = trajectories;
            EXPECT_THROW(stopped.go(), Interrupted);
        }
        stopped.settings.generations = 4;
        stopped.go();
        stopped.settings.generations = 5;
        stopped.go();
        EXPECT_EQ(stopped.history(), plain.history());
        EXPECT_EQ(stopped.best(), plain.best());
    }
}

TEST(Pooled, UsesFreshInstancesAndRacesOnCasesThatNothingWasChosenOn) {
    PooledRun run;
    std::set<std::string> early;
    std::set<std::string> final_race;
    bool ended = false;
    run.evaluator.on_run = [&](const TrajectoryTask& task) {
        (ended ? final_race : early).insert(task.instance->name());
    };
    run.go([&](const GenerationRecord& record) { ended = record.generation == 12; });
    EXPECT_GE(early.size(), 13 * 12 + 24);
    for (const StoredInstance& instance : run.record().instances(Role::test)) {
        EXPECT_FALSE(early.contains(instance.name));
        final_race.erase(instance.name);
    }
    for (const StoredInstance& instance : run.record().instances(Role::validation))
        final_race.erase(instance.name);
    EXPECT_GE(final_race.size(), 12);
    for (const std::string& name : final_race) EXPECT_FALSE(early.contains(name));
}

TEST(Pooled, FindsAnIdleComponentAndSendsAModelsRequestsToTheOther) {
    PooledRun run(0);
    run.writer.model = true;
    run.writer.label = "toy";
    // From a model, another number alone would be a near-duplicate.
    run.writer.script = [](const WriteRequest& request) {
        return std::to_string(-request.id) + " v" + std::to_string(request.id);
    };
    run.evaluator.noise = 0.3;
    run.go();
    const std::vector<Interval> added = run.record().test()->contributions;
    EXPECT_NEAR(100 * added.at(0).mean, quality(run.best()[0]), 0.3);
    EXPECT_TRUE(is_idle(added, 1));
    EXPECT_FALSE(is_idle(added, 0));
    std::array<int, 2> asked{};
    for (const AttemptRecord& attempt : run.record().attempts())
        for (const int component : attempt.components) asked[component] += attempt.generation > 0;
    EXPECT_GT(asked[0], 3 * asked[1]);
    EXPECT_GT(asked[1], 0);
}

TEST(Pooled, TellsAModelHowItsOperatorsDidAndCallsATieATie) {
    ToyRun run;
    run.components = 1;
    run.settings.selection.scheme = "pooled";
    run.settings.breeding.founding = 0;
    run.settings.tuning.variants = 0;
    run.writer.script = [](const WriteRequest& request) -> std::string {
        if (request.parents.empty()) return std::to_string(-request.id);
        const double change = request.id % 2 == 0 ? 0 : -5;
        return std::to_string(quality(request.parents[0].source) + change) + " v" +
               std::to_string(request.id);
    };
    run.go();
    std::vector<std::string> evidence;
    for (const WriteRequest& request : run.writer.requests())
        for (const auto* views : {&request.parents, &request.others})
            for (const OperatorView& view : *views)
                std::ranges::copy(view.evidence, std::back_inserter(evidence));
    EXPECT_THAT(evidence, Contains(HasSubstr("on the same cases: no clear difference")));
    EXPECT_THAT(run.writer.requests().back().failed_ideas, Contains(HasSubstr("worse, -5.00")));
}

TEST(Pooled, AModelsOperatorIsJudgedAfterItsConstantsAreTuned) {
    ToyRun run;
    run.components = 1;
    run.seeds = {"11 /* fixed */"};
    run.settings.selection.scheme = "pooled";
    run.settings.generations = 0;
    run.evaluator.noise = 0.5;
    const std::string guess = "10.0 /* tune 5..20 */";
    run.writer.script = [&](const WriteRequest& request) {
        return request.id == 1 ? guess : std::to_string(-request.id);
    };
    run.go();
    const OperatorRecord best = run.record().find_operator(run.record().best_team().at(0)).value();
    EXPECT_GT(quality(best.source), 12);
    EXPECT_EQ(best.written, guess);
    EXPECT_EQ(best.writer, "toy");
    EXPECT_EQ(run.record().reply(best.attempt)->reply.text, guess + "\n");
}

TEST(TestInterval, CoversTheTrueLeadNineteenTimesInTwenty) {
    Random random(3, Stream::cases);
    for (const int instances : {1, 4, 32}) {
        int covered = 0;
        for (int repeat = 0; repeat < 2000; ++repeat) {
            std::vector<double> of_instance;
            for (int at = 0; at < instances; ++at)
                of_instance.push_back(instances > 1 ? random.normal() : 0);
            std::vector<double> rewards;
            for (int at = 0; at < 32; ++at)
                rewards.push_back(0.2 + of_instance[at % instances] +
                                  random.normal() * (random.below(10) == 0 ? 4 : 1));
            const Interval lead =
                lead_over_instances(rewards, std::vector(32, 0.0), instances).value();
            covered += lead.low <= 0.2 && 0.2 <= lead.high;
        }
        EXPECT_THAT(covered / 2000.0, testing::AllOf(testing::Gt(0.935), testing::Lt(0.985)))
            << instances;
    }
}

}  // namespace
}  // namespace coevo::test
