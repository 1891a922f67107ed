#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "core/instance_sets.hpp"
#include "core/method/budget_check.hpp"
#include "core/store/build.hpp"
#include "tests/core/toy_world.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// The first reply is far the best operator, but fragile; the second is the next best.
class Standing : public testing::TestWithParam<const char*> {
protected:
    void SetUp() override {
        run.components = 1;
        run.settings.generations = 3;
        run.settings.tuning.variants = 0;
        run.settings.selection.scheme = GetParam();
        run.writer.script = [](const WriteRequest& request) -> std::string {
            return request.id == 1   ? "50 fragile"
                   : request.id == 2 ? "20"
                                     : std::to_string(-request.id);
        };
    }

    void break_on(Role role, int first, int last) {
        run.settings.instances.sizes = {10};
        std::set<std::string> names;
        for (int index = first; index <= last; ++index)
            names.insert(ToyProblem(1, true, {"1"})
                             .generate(instance_request(run.settings, role, index))
                             ->name());
        run.evaluator.breaks = [names](const TrajectoryTask& task) {
            return names.contains(task.instance->name());
        };
    }

    ToyRun run;
};

TEST_P(Standing, AFaultInValidationTakesTheLeaderOutAndTheNextMovesUp) {
    break_on(Role::validation, 5, 5);
    run.go();
    EXPECT_EQ(quality(run.best()), 20);
    const RunRecord record = run.record();
    EXPECT_EQ(record.generations().at(0).best_objective, record.last_generation()->best_objective);
    EXPECT_EQ(record.find_operator(3)->pruned, 1);
    for (const WriteRequest& request : run.writer.requests())
        for (const OperatorView& parent : request.parents) EXPECT_EQ(parent.faults, 0);
}

TEST_P(Standing, ALaterFaultInTrainingTakesOutTheBestTeamToo) {
    bool late = false;
    run.evaluator.breaks = [&](const TrajectoryTask&) { return late; };
    run.go([&](const GenerationRecord& record) {
        if (record.generation == 1) EXPECT_EQ(quality(run.best()), 50);
        if (record.generation == 2) EXPECT_EQ(quality(run.best()), 20);
        late = record.generation >= 1;
    });
    EXPECT_EQ(quality(run.best()), 20);
}

TEST_P(Standing, AFaultOnTheTestSetDecidesNothingButIsRecorded) {
    break_on(Role::test, 3, 3);
    run.go();
    EXPECT_EQ(quality(run.best()), 50);
    EXPECT_EQ(run.record().test()->faults, 1);
    EXPECT_THAT(run.record().test()->fault, AllOf(HasSubstr("-3"), HasSubstr("it crashed")));
}

TEST_P(Standing, ARunWhoseEveryOperatorFaultsStillEnds) {
    run.seeds = {"1 crashes"};
    run.writer.script = [](const WriteRequest& request) {
        return std::to_string(request.id) + " crashes";
    };
    run.go();
    EXPECT_EQ(run.record().info().status, "finished");
}

INSTANTIATE_TEST_SUITE_P(Schemes, Standing, testing::Values("pooled", "race", "paper"));

class FinalStanding : public Standing {};

TEST_P(FinalStanding, AFaultInTheFinalRaceTakesTheOperatorOutForGood) {
    break_on(Role::validation, 24, 40);
    run.go();
    const RunRecord record = run.record();
    EXPECT_EQ(record.last_generation()->best, TeamIds{3});
    EXPECT_EQ(quality(run.best()), 20);
    EXPECT_EQ(record.find_operator(3)->last_fault, "it crashed");
    run.settings.generations = 4;
    run.evaluator.breaks = [](const TrajectoryTask&) { return false; };
    run.go();
    EXPECT_EQ(quality(run.best()), 20);
}

INSTANTIATE_TEST_SUITE_P(Schemes, FinalStanding, testing::Values("pooled"));

TEST(StoredReplies, ServeOnlyTheRequestThatTheyAnswered) {
    ToyRun run;
    run.settings.breeding.founding = 1;
    run.settings.breeding.population = 8;
    run.settings.breeding.prune = 5;
    // A reply names the task that it was given, and the run stops once all have come.
    const auto task_of = [](const WriteRequest& request) {
        return std::to_string(request.id) + "." + std::to_string(request.parents.size() + 1) + " " +
               std::string(action_name(request.action));
    };
    run.writer.script = task_of;
    run.settings.generations = 1;
    run.go();
    run.settings.generations = 2;
    run.evaluator.on_run = [&](const TrajectoryTask& task) {
        if (!task.team.empty() &&
            run.writer.requests().back().id > run.record().last_generation()->next_request + 3)
            run.stop.request();
    };
    EXPECT_THROW(run.go(), Interrupted);

    ToyWriter second;
    second.script = task_of;  // Of the same name, so that only the request tells replies apart.
    run.writers.push_back(&second);
    run.evaluator.on_run = {};
    run.go();
    for (const OperatorRecord& record : run.record().operators(true))
        if (record.born == 2)
            EXPECT_TRUE(record.source.ends_with(" " + record.action)) << record.source;
}

TEST(UnusableReplies, StopAModelsRunWithTheCauseAndItResumes) {
    for (const std::string reply : {"prose", "1", "declined"}) {
        ToyRun run;
        run.settings.generations = 100;
        run.writer.script = [&](const WriteRequest&) { return reply; };
        const char* stage = reply == "prose" ? "extract" : reply == "1" ? "repeat" : "refused";
        EXPECT_THAT([&] { run.go(); },
                    ThrowsMessage<OutsideError>(
                        AllOf(HasSubstr("unusable replies in a row"), HasSubstr(stage))));
        EXPECT_LE(run.writer.requests().size(), 26);
        run.writer.script = {};
        run.settings.generations = 5;
        run.go();
        EXPECT_GT(quality(run.best()), 2);
    }
}

TEST(UnusableReplies, EndTheComposersRunCleanly) {
    ToyRun run;
    run.settings.generations = 100;
    run.writer.model = false;
    run.writer.script = [](const WriteRequest&) { return "1"; };
    run.go();
    EXPECT_EQ(run.record().info().status, "exhausted");
    EXPECT_TRUE(run.record().test());
}

TEST(UnusableReplies, OneRefusedPromptCostsOneOrder) {
    ToyRun run;
    run.writer.script = [](const WriteRequest& request) {
        return request.id == 1 ? "declined" : "";
    };
    run.go();
    EXPECT_EQ(run.record().generations().at(0).rejected, 1);
    EXPECT_EQ(run.record().generations().at(0).candidates, 6);
}

TEST(Repeatable, IsWithdrawnWhenATimeLimitRejectsACandidate) {
    ToyRun run;
    run.writer.script = [](const WriteRequest& request) { return request.id == 1 ? "9 slow" : ""; };
    run.go();
    EXPECT_THAT(why_not_repeatable(run.record().info()), HasSubstr("CPU"));
}

TEST(BudgetCheck, NamesABudgetThatCallsTheOperators) {
    const ToyProblem problem(2, true, {"1"});
    const std::vector<InstancePtr> one{problem.read("large", "")};
    ToyEvaluator evaluator;
    evaluator.least_work = 7000;
    Settings settings;
    settings.trajectory.work = 1000;
    const auto check = [&] { check_budget({one, one, one}, {"1", "1"}, settings, evaluator, {}); };
    EXPECT_THAT(check, ThrowsMessage<InputError>(
                           AllOf(HasSubstr("large: "), HasSubstr("--set work=32000"))));
    settings.trajectory.work = 32000;
    EXPECT_NO_THROW(check());
}

}  // namespace
}  // namespace coevo::test
