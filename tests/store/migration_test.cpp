#include <gmock/gmock.h>
#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <set>

#include "core/run_record.hpp"
#include "core/store/build.hpp"
#include "core/store/migrations.hpp"
#include "core/store/run_store.hpp"
#include "core/store/stored_settings.hpp"
#include "core/store/tables.hpp"
#include "tests/store/old_runs.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

std::int64_t format_of(const fs::path& run) {
    return std::get<std::int64_t>(rows_of(run, "PRAGMA user_version").at(0).at(0));
}

/// Compares what RunRecord shows with the columns that release 1 wrote.
void expect_all_of(const std::string& fixture, const fs::path& folder) {
    const fs::path original = release_1() / "runs" / fixture;
    const RunRecord run(folder);
    const auto replies =
        rows_of(original, "SELECT request, writer, prompt, text, input_tokens FROM replies");
    ASSERT_FALSE(replies.empty());
    for (const Row& row : replies) {
        const StoredReply stored = run.reply(std::get<std::int64_t>(row[0])).value();
        EXPECT_TRUE((row == Row{row[0], stored.writer, stored.reply.prompt, stored.reply.text,
                                stored.reply.usage.input_tokens}));
        EXPECT_EQ(stored.request, "");
    }
    std::vector<Row> operators;
    for (const OperatorRecord& record : run.operators(true))
        operators.push_back({record.id, record.idea, record.source});
    EXPECT_TRUE(operators ==
                rows_of(original, "SELECT id, idea, source FROM operators ORDER BY id"));
    EXPECT_EQ(run.attempts().size(), rows_of(original, "SELECT 1 FROM attempts").size());
    EXPECT_THAT(run.info().builds, ElementsAre("release 1"));
}

TEST(Migration, KeepsEveryPromptReplyAndOperatorAndOnlyAWriterChangesTheFile) {
    for (const std::string name : {"finished", "stopped", "own-problem"}) {
        SCOPED_TRACE(name);
        const TempFolder temp;
        const std::string run = copy_of_run(name, temp);
        expect_all_of(name, run);
        EXPECT_TRUE(content_of(run) == content_of(release_1() / "runs" / name));
        EXPECT_EQ(format_of(run), 1);

        EXPECT_EQ(RunStore(run).settings().selection.scheme, name == "finished" ? "paper" : "race");
        EXPECT_EQ(format_of(run), run_format());
        expect_all_of(name, run);
    }
}

TEST(Migration, GivesTheTablesColumnsAndIndexesOfANewRun) {
    const TempFolder temp;
    const RunStore migrated(copy_of_run("finished", temp));
    {
        Database fresh(temp / "run.db", Database::Mode::create);
        Transaction transaction(fresh);
        create_tables(fresh);
        transaction.commit();
    }
    const std::string schema =
        "SELECT t.name || ' ' || coalesce(c.name || ' ' || c.pk, '') AS part FROM sqlite_master t "
        "LEFT JOIN pragma_table_info(t.name) c ORDER BY part";
    EXPECT_EQ(rows_of(migrated.folder(), schema), rows_of(temp.path(), schema));
}

int writes_left = 0;

/// Migrates in a child that is killed just before SQLite's nth write. False if there are fewer.
bool killed_at_write(const std::string& run, int nth) {
    const pid_t child = fork();
    if (child == 0) {
        writes_left = nth;
        const auto fatal_write = +[](int fd, const void* bytes, std::size_t size, off_t at) {
            if (--writes_left == 0) raise(SIGKILL);
            return pwrite(fd, bytes, size, at);
        };
        sqlite3_vfs* const files = sqlite3_vfs_find(nullptr);
        for (const char* call : {"pwrite", "pwrite64"})
            files->xSetSystemCall(files, call, reinterpret_cast<sqlite3_syscall_ptr>(fatal_write));
        open_run(run, Database::Mode::write, {});
        _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

TEST(Migration, SurvivesAKillAtEveryWriteAndAReaderLeavesTheWreckAlone) {
    const std::string whole = read_file(release_1() / "runs/stopped/run.db");
    int torn = 0;
    for (int nth = 1;; ++nth) {
        SCOPED_TRACE(nth);
        const TempFolder temp;
        const std::string run = copy_of_run("stopped", temp);
        if (!killed_at_write(run, nth)) break;
        const auto wreck = content_of(run);
        if (wreck.at("run.db") != whole) ++torn;
        expect_all_of("stopped", run);
        EXPECT_TRUE(content_of(run) == wreck);

        EXPECT_EQ(RunStore(run).state().record.generation, 1);
        EXPECT_EQ(format_of(run), run_format());
        expect_all_of("stopped", run);
    }
    EXPECT_GT(torn, 0) << "no kill fell between two writes to run.db";
}

TEST(StoredSettings, EverySettingThatRelease1LackedHasItsOldBehaviourListed) {
    const std::string stored = read_file(release_1() / "runs/finished/config.toml");
    const auto stores = [&](const std::string& key) {
        const std::size_t name_at = key.find('.') + 1;
        const std::size_t begin =
            name_at == 0 ? 0 : stored.find("\n[" + key.substr(0, name_at - 1) + "]");
        if (begin == std::string::npos) return false;
        const std::string section = stored.substr(begin, stored.find("\n[", begin + 1) - begin);
        const std::string line = key.substr(name_at) + " =";
        return section.find("\n" + line) != std::string::npos ||
               section.find("\n# " + line) != std::string::npos;
    };
    Settings old_behaviour;
    std::set<std::string, std::less<>> listed;
    for (const std::string_view assignment : settings_of_older_runs()) {
        assign_setting(old_behaviour, assignment);
        listed.emplace(assignment.substr(0, assignment.find('=')));
    }
    const auto expected = describe_settings(old_behaviour);
    const auto read = describe_settings(read_stored_settings(stored));
    for (std::size_t at = 0; at < read.size(); ++at) {
        if (stores(read[at].key)) continue;
        EXPECT_TRUE(listed.contains(read[at].key))
            << "add " << read[at].key << " to core/store/stored_settings.cpp";
        EXPECT_EQ(read[at].value, expected[at].value) << read[at].key;
    }
}

TEST(Builds, AnotherBuildIsRecordedOnceItAddsAResultAndEndsTheClaimToRepeat) {
    const TempFolder temp;
    RunStore store(copy_of_run("stopped", temp));
    const RunInfo before = store.info();
    EXPECT_TRUE(before.repeatable);
    EXPECT_THAT(other_build_notice(before), testing::HasSubstr("release 1"));
    EXPECT_EQ(other_build_notice({.builds = {this_build()}}), "");

    store.commit(store.state(), {}, true);
    store.commit(store.state(), {}, true);
    store.update(before, store.settings());
    const RunInfo after = RunRecord(store.folder()).info();
    EXPECT_THAT(after.builds, ElementsAre("release 1", this_build()));
    EXPECT_FALSE(after.repeatable);
    EXPECT_THAT(why_not_repeatable(after), testing::HasSubstr("another build"));
}

TEST(Replies, OneThatIsReplacedStaysInTheRecordWithItsCost) {
    const TempFolder temp;
    RunStore store(copy_of_run("finished", temp));
    store.add_reply(900, 7, {"model", {.text = "first", .usage = {.cost = 2}}, "digest 1"});
    store.add_reply(900, 7, {"model", {.text = "second", .usage = {.cost = 3}}, "digest 2"});
    EXPECT_EQ(store.reply(900)->reply.text, "second");
    EXPECT_EQ(store.reply(900)->request, "digest 2");
    EXPECT_EQ(store.usage().at(7).cost, 5);
    EXPECT_EQ(RunRecord(store.folder()).usage_by_writer().back().usage.cost, 5);
    EXPECT_THAT(
        rows_of(store.folder(), "SELECT text FROM replies WHERE request = 900 ORDER BY rowid"),
        ElementsAre(Row{"first"}, Row{"second"}));
}

}  // namespace
}  // namespace coevo::test
