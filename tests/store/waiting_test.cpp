#include <gmock/gmock.h>

#include <functional>
#include <optional>

#include "base/errors.hpp"
#include "core/run_record.hpp"
#include "core/store/run_store.hpp"
#include "tests/store/old_runs.hpp"

namespace coevo::test {
namespace {

/// A run whose run.db a notebook is reading, and a log that reacts to the news of the wait.
class HeldRun : public testing::Test, public Log {
protected:
    HeldRun() { notebook.query("SELECT count(*) FROM operators"); }

    void note(std::string_view line) override {
        notes.emplace_back(line);
        if (notes.size() == 1) on_wait();
    }
    void warn(std::string_view) override {}
    void progress(std::string_view) override {}
    void end_progress() override {}

    std::vector<std::string> notes;
    std::function<void()> on_wait;
    const StopSource stop;
    const TempFolder temp;
    RunStore store{copy_of_run("stopped", temp), {this, stop.token()}};
    Database notebook{store.folder() / "run.db", Database::Mode::read};
    std::optional<Transaction> cursor{std::in_place, notebook};
};

TEST_F(HeldRun, WaitsSaysForWhatLetsOthersReadAndThenStoresOnce) {
    on_wait = [&] {
        EXPECT_FALSE(RunRecord(store.folder()).reply(900));
        cursor.reset();
    };
    store.add_reply(900, 7, {"model", {.usage = {.cost = 2}}});
    EXPECT_THAT(notes, testing::ElementsAre(
                           testing::HasSubstr("another program holds " + temp / "stopped/run.db"),
                           testing::HasSubstr("going on")));
    EXPECT_EQ(store.usage().at(7).cost, 2);
}

TEST_F(HeldRun, AStopEndsTheWaitAndLeavesTheRecordAsItWas) {
    on_wait = [&] { stop.request(); };
    const std::string before = read_file(store.folder() / "run.db");
    EXPECT_THROW(store.commit(store.state(), {}, true), Interrupted);
    EXPECT_TRUE(read_file(store.folder() / "run.db") == before);
    EXPECT_TRUE(store.info().repeatable);
}

}  // namespace
}  // namespace coevo::test
