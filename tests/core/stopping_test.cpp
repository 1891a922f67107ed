#include <gmock/gmock.h>

#include <thread>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "core/store/database.hpp"
#include "tests/core/toy_world.hpp"
#include "tests/support/allocated_bytes.hpp"

namespace coevo::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Stopping : public testing::Test {
protected:
    void SetUp() override {
        for (ToyRun* each : {&run, &undisturbed}) {
            each->settings.generations = 10;
            each->evaluator.noise = 1;
        }
    }

    void expect_resumed_to_the_same_end() {
        run.settings.limits = {.unusable_replies = 0};
        run.go();
        undisturbed.go();
        EXPECT_EQ(run.history(), undisturbed.history());
        EXPECT_EQ(run.best(), undisturbed.best());
        EXPECT_EQ(run.record().test()->best_mean, undisturbed.record().test()->best_mean);
        EXPECT_EQ(run.writer.requests().size(), undisturbed.writer.requests().size());
        EXPECT_EQ(run.record().info().status, "finished");
    }

    void expect_stopped_by(const std::string& status) {
        run.go();
        const RunRecord record = run.record();
        EXPECT_EQ(record.info().status, status);
        EXPECT_LT(record.last_generation()->generation, 10);
        EXPECT_EQ(record.test().value().best_team, record.last_generation()->best);
    }

    Usage spent() const { return run.record().usage_by_writer().at(0).usage; }

    ToyRun run;
    ToyRun undisturbed;
};

TEST_F(Stopping, StaysUnderTheCost) {
    run.settings.limits.max_cost = 0.25;
    expect_stopped_by("max-cost");
    EXPECT_THAT(spent().cost, testing::AllOf(testing::Le(0.25), testing::Gt(0.15)));
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, StaysUnderTheTokensWhenRepairsPileUp) {
    for (ToyRun* each : {&run, &undisturbed})
        each->writer.script = [](const WriteRequest& request) {
            return request.action == Action::create ? "" : "broken";
        };
    undisturbed.settings.limits.unusable_replies = 0;
    run.settings.limits.max_tokens = 1400;
    expect_stopped_by("max-tokens");
    EXPECT_LE(spent().input_tokens + spent().output_tokens, 1400);
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, StopsInTime) {
    run.settings.limits.max_time = 0.2;
    run.writer.script = [](const WriteRequest&) {
        std::this_thread::sleep_for(50ms);
        return "";
    };
    expect_stopped_by("max-time");
    run.writer.script = {};
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, StopsOnStagnation) {
    run.seeds = undisturbed.seeds = {"50"};
    run.writer.drift = undisturbed.writer.drift = -20;
    run.settings.limits.stagnation = 3;
    expect_stopped_by("stagnation");
    EXPECT_EQ(run.record().last_generation()->generation, 3);
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, AServiceFailureEndsTheOtherRequestsAndLosesNoReply) {
    run.writer.script = [](const WriteRequest& request) {
        if (request.id == 25) throw OutsideError("the quota is spent");
        while (request.id == 26) request.stop.throw_if_requested();
        return "";
    };
    EXPECT_THAT([&] { run.go(); }, ThrowsMessage<OutsideError>(HasSubstr("quota")));
    EXPECT_EQ(run.record().last_generation()->generation, 0);
    run.writer.script = {};
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, ThePapersSchemeSurvivesAnInterruptAtAnyTrajectory) {
    run.settings.selection.scheme = undisturbed.settings.selection.scheme = "paper";
    int left = 0;
    run.evaluator.on_run = [&](const TrajectoryTask&) {
        if (--left == 0) run.stop.request();
    };
    for (const int trajectories : {1, 40, 300, 7, 150}) {
        left = trajectories;
        EXPECT_THROW(run.go(), Interrupted);
    }
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, ARunExtendedOneGenerationAtATimeEqualsOneRunThrough) {
    ToyWriter second;
    ToyWriter its_twin;
    second.label = its_twin.label = "second";
    run.writers.push_back(&second);
    undisturbed.writers.push_back(&its_twin);
    for (run.settings.generations = 0; run.settings.generations < 10; ++run.settings.generations)
        run.go();
    expect_resumed_to_the_same_end();
}

TEST_F(Stopping, StoredCodeIsValidatedAgain) {
    run.go();
    Database(run.folder / "run.db", Database::Mode::write)
        .query("UPDATE operators SET source = 'broken' WHERE pruned IS NULL");
    run.settings.generations = 11;
    run.evaluator.on_run = [](const TrajectoryTask&) { ADD_FAILURE() << "unchecked code ran"; };
    EXPECT_THAT([&] { run.go(); }, ThrowsMessage<InputError>(HasSubstr("stored operator")));
}

TEST_F(Stopping, AReaderSeesOnlyTheGenerationsThatWereCompleteWhenItOpened) {
    std::optional<RunRecord> early;
    run.go([&](const GenerationRecord& record) {
        if (record.generation == 1) early.emplace(run.folder.path());
    });
    EXPECT_EQ(early->generations().size(), 2);
    EXPECT_EQ(early->operators().size(), 14);
    EXPECT_EQ(std::ranges::count(early->operators(), std::optional<int>(), &OperatorRecord::pruned),
              10);
    EXPECT_FALSE(early->test() || early->solved_example() || early->find_operator(15));
    for (const TeamRecord& team : early->teams())
        EXPECT_THAT(team.members, testing::Each(testing::Le(14)));
    EXPECT_EQ(early->attempts(true).at(0).reply.prompt, "prompt 1");
}

TEST_F(Stopping, ADamagedRecordIsRefusedByName) {
    run.go();
    const std::string bytes = read_file(run.folder / "run.db");
    for (const std::string& damaged :
         {std::string(), std::string(5000, 'x'), bytes.substr(0, bytes.size() / 2)}) {
        run.folder.write("run.db", damaged);
        EXPECT_THAT([&] { run.go(); }, ThrowsMessage<InputError>(HasSubstr("run.db is damaged")));
    }
}

TEST(LongRun, MemoryAndWorkStayFlatOver2000Generations) {
    ToyRun run;
    run.components = 1;
    run.settings.generations = 2000;
    run.settings.breeding.population = 2;
    run.settings.breeding.prune = 1;
    run.settings.instances.train_count = run.settings.instances.validation_count = 1;
    run.settings.trajectory.min_cases = 2;
    run.writer.keep_requests = false;
    // SQLite's page cache, of 2 MB at most, is still filling.
    constexpr std::size_t page_cache = 2'500'000;
    std::map<int, std::size_t> heap;
    std::size_t most_trajectories = 0;
    run.go([&](const GenerationRecord& record) {
        if (record.generation % 200 == 0) heap[record.generation] = test::allocated_bytes();
        most_trajectories = std::max<std::size_t>(most_trajectories, record.trajectories);
    });
    EXPECT_LT(heap.at(2000), heap.at(200) + page_cache);
    EXPECT_LE(most_trajectories, 10);
    Database database(run.folder / "run.db", Database::Mode::read);
    EXPECT_LE(database.integer("SELECT count(*) FROM observations"), 4);
    EXPECT_EQ(database.integer("SELECT count(*) FROM operators"), 2002);
}

}  // namespace
}  // namespace coevo::test
