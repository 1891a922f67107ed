#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

/// The job script between stand-ins for Slurm. This srun starts one task, and signals it as Slurm
/// does before a time limit once the run's history has STOP_AT lines.
class SlurmJob : public testing::Test {
protected:
    void SetUp() override {
        folder.write("srun", R"sh(#!/bin/bash
            while [[ $1 == --* ]]; do shift; done
            echo "$2" >>"$FOLDER/log"
            [ -z "$FAIL_WITH" ] || exit "$FAIL_WITH"
            "$@" &
            while [ -n "$STOP_AT" ] && kill -0 $! 2>/dev/null; do
                [ "$(cat "$FOLDER/run/history.csv" 2>/dev/null | wc -l)" -ge "$STOP_AT" ] && kill $! && break
                sleep 0.02
            done
            wait $!)sh");
        folder.write("scontrol", "#!/bin/sh\necho \"$*\" >>\"$FOLDER/log\"\n");
        for (const char* name : {"srun", "scontrol"})
            fs::permissions(folder / name, fs::perms::owner_all);
        output_of({"new", folder / "problem"});
    }

    Finished submit(const std::string& behaviour, const std::string& generations,
                    const std::string& option = "--jobs=1") const {
        return Process({"bash", source_dir() / "data/slurm/job.sh", folder / "run",
                        folder / "problem", "--generations", generations, "--config",
                        folder.write("small.toml", small_run), option},
                       {"PATH=" + folder.path().string() + ":" + std::getenv("PATH"),
                        "FOLDER=" + folder.path().string(), "COEVO_JIT=" + program(),
                        "SLURM_JOB_ID=41", behaviour})
            .wait();
    }

    const TempFolder folder;
};

TEST_F(SlurmJob, RequeuesAtTheTimeLimitAndThenResumes) {
    EXPECT_EQ(submit("STOP_AT=2", "1000").code, 0);
    const std::string history = read_file(folder / "run/history.csv");
    const std::string one_more = std::to_string(std::ranges::count(history, '\n') + 1);
    EXPECT_EQ(submit("STOP_AT=" + one_more, "1000").code, 0);
    EXPECT_EQ(read_file(folder / "log"), "run\nrequeue 41\nrun\nrequeue 41\n");
    EXPECT_THAT(read_file(folder / "run/history.csv"), testing::StartsWith(history));
}

TEST_F(SlurmJob, IsNotRequeuedWhenFinishedOrWithoutProgress) {
    EXPECT_EQ(submit("STOP_AT=", "1").code, 0);
    const Finished failed = submit("FAIL_WITH=3", "1");
    EXPECT_EQ(failed.code, 3);
    EXPECT_THAT(failed.err, HasSubstr("not requeued"));
    EXPECT_EQ(read_file(folder / "log"), "run\nrun\n");
}

TEST_F(SlurmJob, KeepsTheUsersOptionsWhenItResumes) {
    EXPECT_EQ(submit("STOP_AT=", "0", "--seed=5").code, 0);
    const Finished resumed = submit("STOP_AT=", "1", "--jobs=3");
    EXPECT_THAT(resumed.err, HasSubstr("3 at a time"));
    EXPECT_THAT(resumed.err, testing::Not(HasSubstr("cannot change")));
    EXPECT_THAT(read_file(folder / "run/history.csv"), HasSubstr("\n1,"));
    EXPECT_THAT(submit("STOP_AT=", "1", "--seed=6").err, HasSubstr("seed is 5 in this run"));
    EXPECT_THAT(read_file(folder / "run/config.toml"), HasSubstr("\nseed = 5\n"));
}

TEST_F(SlurmJob, EachIndependentTaskHasItsOwnSeedAndFolder) {
    const auto as_task = [&](const std::string& task, std::vector<std::string> arguments) {
        arguments.insert(arguments.end(), {"--independent", "--jobs", "1", "--json"});
        const Finished finished =
            run_program(arguments, {"SLURM_STEP_NUM_TASKS=3", "SLURM_PROCID=" + task});
        EXPECT_EQ(finished.code, 0) << finished.err;
    };
    for (const std::string task : {"0", "2"})
        as_task(task, {"run", folder / "problem", "--out", folder / "run", "--generations", "0",
                       "--config", folder.write("small.toml", small_run), "--set", "seed=10"});
    as_task("2", {"resume", folder / "run"});
    EXPECT_THAT(read_file(folder / "run/task-0/config.toml"), HasSubstr("\nseed = 10\n"));
    EXPECT_THAT(read_file(folder / "run/task-2/config.toml"), HasSubstr("\nseed = 12\n"));
}

}  // namespace
}  // namespace coevo::test
