#include <gmock/gmock.h>

#include <condition_variable>
#include <thread>

#include "base/errors.hpp"
#include "tests/core/toy_world.hpp"

namespace coevo::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

/// Lets threads wait until something has happened often enough.
class Tally {
public:
    void add() {
        const std::lock_guard lock(mutex_);
        ++count_;
        changed_.notify_all();
    }
    bool reaches(int count) {
        std::unique_lock lock(mutex_);
        return changed_.wait_for(lock, 20s, [&] { return count_ >= count; });
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    int count_ = 0;
};

TEST(Breeding, ReplacesTheWorstTwoByTheActionsInTheirShares) {
    ToyRun run;
    run.settings.generations = 150;
    run.settings.breeding.founding = 0;
    run.settings.instances.train_count = run.settings.instances.validation_count = 1;
    run.settings.trajectory.min_cases = 2;
    run.go();
    std::map<std::string, double> share;
    for (const OperatorRecord& record : run.record().operators()) {
        if (record.born > 0) share[record.action] += 1.0 / (150 * 4);
        if (record.pruned) EXPECT_GT(record.rank, 3);
    }
    EXPECT_NEAR(share["tune"] + share["redesign"], 0.5, 0.07);
    EXPECT_NEAR(share["crossover"], 0.3, 0.07);
    EXPECT_NEAR(share["joint"], 0.2, 0.07);
    for (const WriteRequest& request : run.writer.requests()) {
        const auto& parents = request.parents;
        if (request.action == Action::tune) EXPECT_LE(parents.at(0).rank, 2);
        if (request.action == Action::redesign) EXPECT_GE(parents.at(0).rank, 2);
        if (request.action == Action::crossover) EXPECT_LT(parents.at(0).rank, parents.at(1).rank);
        if (request.action == Action::joint) EXPECT_EQ(parents.at(0).rank + parents.at(1).rank, 2);
        if (request.action == Action::tune) EXPECT_EQ(request.partners.at(0).rank, 1);
    }
}

TEST(Breeding, WritesManyFoundersAtFirstAndFewLater) {
    ToyRun run;
    run.settings.generations = 100;
    run.settings.breeding.founding = 10;
    run.settings.instances.train_count = run.settings.instances.validation_count = 1;
    run.settings.trajectory.min_cases = 2;
    run.go();
    double early = 0;
    double late = 0;
    for (const OperatorRecord& record : run.record().operators()) {
        if (record.action != "create") continue;
        EXPECT_TRUE(record.parents.empty());
        if (record.born > 0 && record.born <= 20) early += 1.0 / (20 * 4);
        if (record.born > 50) late += 1.0 / (50 * 4);
    }
    EXPECT_NEAR(early, 0.53, 0.15);
    EXPECT_NEAR(late, 0.12, 0.07);
}

TEST(Breeding, SendsARejectedCandidateBackWithItsErrorUpToThreeTimes) {
    ToyRun run;
    run.components = 1;
    run.settings.generations = 1;
    run.writer.script = [](const WriteRequest& request) -> std::string {
        // The first generation has three orders, so the repairs of order 1 are 4, 7 and 10.
        const std::map<std::int64_t, std::string> replies{
            {1, "9 broken"}, {4, "prose"}, {7, "0.5"}, {10, "8 broken"}, {2, "broken"}, {5, "7"}};
        return replies.contains(request.id) ? replies.at(request.id) : "";
    };
    run.go();
    const std::vector<WriteRequest> requests = run.writer.requests();
    const auto failed = [&](std::int64_t id) {
        return std::ranges::find(requests, id, &WriteRequest::id)->failed.value();
    };
    EXPECT_EQ(failed(4).rejection.message, "it is broken");
    EXPECT_THAT(failed(4).sources, ElementsAre("9 broken"));
    EXPECT_EQ(failed(7).rejection.stage, "extract");
    EXPECT_EQ(failed(7).reply, "prose\n");
    EXPECT_THAT(failed(7).sources, ElementsAre("9 broken"));
    EXPECT_EQ(failed(10).rejection.stage, "repeat");
    const RunRecord record = run.record();
    EXPECT_EQ(record.generations()[0].candidates, 7);
    EXPECT_EQ(record.generations()[0].rejected, 5);
    EXPECT_EQ(record.find_operator(3)->source, "7");
    EXPECT_EQ(record.find_attempt(record.find_operator(3)->attempt)->repair, 1);
    EXPECT_EQ(std::ranges::count(record.operators(), std::optional<int>(), &OperatorRecord::pruned),
              5);
}

TEST(Breeding, AdmitsTheSameCodeOnceEvenAfterItWasPruned) {
    ToyRun run;
    run.components = 1;
    run.seeds = {"1", "2", "3"};
    run.settings.limits.unusable_replies = 0;
    run.writer.script = [](const WriteRequest&) { return "-1"; };
    run.go();
    EXPECT_EQ(run.record().operators().size(), 4);
    for (const AttemptRecord& attempt : run.record().attempts())
        if (attempt.id > 1) EXPECT_EQ(attempt.rejection.value().stage, "repeat");
}

TEST(Breeding, ThePapersPromptsCarryTheLatestLessons) {
    ToyRun run;
    run.settings.selection.scheme = "paper";
    run.settings.generations = 1;
    run.settings.breeding.lessons = 2;
    run.go();
    EXPECT_THAT(run.writer.requests().back().lessons, ElementsAre("lesson 5", "lesson 6"));
}

TEST(Breeding, AGenerationsRequestsAreOutTogetherAndTheSlotsWorkMeanwhile) {
    ToyRun run;
    run.settings.generations = 1;
    run.settings.ablation.joint = false;
    run.evaluator.slot_count = 1;
    Tally requests;
    Tally trajectories;
    std::atomic<bool> second = false;
    run.evaluator.on_run = [&](const TrajectoryTask&) {
        if (second) trajectories.add();
    };
    run.writer.script = [&](const WriteRequest&) {
        requests.add();
        EXPECT_TRUE(requests.reaches(second ? 6 + 4 : 6));
        if (second) EXPECT_TRUE(trajectories.reaches(8));
        return "";
    };
    run.go([&](const GenerationRecord&) { second = true; });
    EXPECT_EQ(run.writer.requests().size(), 10);
}

TEST(Breeding, TheResultDependsNeitherOnSlotsNorOnWhenRepliesArrive) {
    for (const char* scheme : {"race", "paper"}) {
        ToyRun plain;
        ToyRun jumbled;
        for (ToyRun* run : {&plain, &jumbled}) {
            run->settings.selection.scheme = scheme;
            run->evaluator.noise = 1;
            run->evaluator.slot_count = run == &plain ? 1 : 16;
            run->writer.script = [run, &plain](const WriteRequest& request) {
                if (run != &plain) std::this_thread::sleep_for(request.seed % 20 * 1ms);
                return request.id % 5 == 0 ? "broken" : request.id % 3 == 0 ? "2" : "";
            };
            run->go();
        }
        EXPECT_EQ(plain.history(), jumbled.history());
        EXPECT_EQ(plain.best(), jumbled.best());
    }
}

TEST(Ensemble, TurnsToTheWriterThatImprovesAndStillTriesTheOther) {
    ToyRun run;
    ToyWriter poor;
    poor.label = "poor";
    poor.drift = -3;
    run.writer.drift = 1;
    run.writers = {&poor, &run.writer};
    run.settings.generations = 25;
    run.go();
    EXPECT_GT(run.writer.requests().size(), 5 * poor.requests().size());
    const std::vector<WriterUsage> usage = run.record().usage_by_writer();
    ASSERT_EQ(usage.at(0).writer, "poor");
    EXPECT_GE(usage[0].replies, 2);
    EXPECT_EQ(usage[0].usage.input_tokens, 90 * std::ssize(poor.requests()));
}

TEST(Ablation, AFrozenComponentKeepsItsSeeds) {
    ToyRun run;
    run.components = 3;
    run.settings.ablation.freeze = {"b"};
    run.go();
    for (const OperatorRecord& record : run.record().operators())
        if (record.component == 1) EXPECT_TRUE(record.action == "seed" && !record.pruned);
    EXPECT_EQ(run.best()[1], "1");
    EXPECT_GT(quality(run.best()), 4);
    run.settings.ablation.freeze = {"x"};
    EXPECT_THAT([&] { evolving_components({"a", "b"}, run.settings); },
                testing::ThrowsMessage<InputError>(HasSubstr("'x', but the components are a, b")));
}

TEST(Ablation, SwitchesReachTheWriterAndTheEvaluator) {
    ToyRun run;
    run.settings.ablation = {.tools = false, .shared = false, .joint = false};
    run.settings.breeding.joint = 100;
    run.evaluator.on_run = [](const TrajectoryTask& task) { EXPECT_FALSE(task.switches.shared); };
    run.go();
    for (const WriteRequest& request : run.writer.requests())
        EXPECT_FALSE(request.tools || request.shared || request.action == Action::joint);
}

TEST(Ablation, RandomPairingDoesNotPreferTheLeadersPartners) {
    const auto teams_without_leaders = [](bool random) {
        ToyRun run;
        run.settings.generations = 20;
        run.settings.selection.draws = 0;
        run.settings.ablation = {.joint = false, .random_pairing = random};
        run.seeds = {"90"};
        run.writer.drift = -20;
        run.go();
        return std::ranges::count_if(run.record().teams(), [](const TeamRecord& team) {
            return team.members[0] != 1 && team.members[1] != 2;
        });
    };
    EXPECT_EQ(teams_without_leaders(false), 0);
    EXPECT_GT(teams_without_leaders(true), 40);
}

TEST(Control, WritesAsManyCandidatesFromNothingAndKeepsTheBest) {
    ToyRun evolved;
    ToyRun control;
    control.settings.ablation.evolution = false;
    for (ToyRun* run : {&evolved, &control}) {
        run->settings.generations = 15;
        run->go();
    }
    for (const WriteRequest& request : control.writer.requests())
        EXPECT_TRUE(request.action == Action::create && request.parents.empty() &&
                    request.partners.empty() && request.others.empty() && request.lessons.empty());
    const std::vector<OperatorRecord> operators = control.record().operators(true);
    EXPECT_EQ(operators.size(), evolved.record().operators().size());
    for (const OperatorRecord& record : operators)
        EXPECT_LE(quality(record.source), quality(control.best()[record.component]));
    EXPECT_GT(quality(evolved.best()), 2 * quality(control.best()));
}

}  // namespace
}  // namespace coevo::test
