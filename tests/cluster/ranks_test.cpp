#include <csignal>
#include <fstream>
#include <map>
#include <thread>

#include "tests/support/mpirun.hpp"
#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using Words = std::vector<std::string>;

Words operator+(Words front, const Words& back) {
    front.insert(front.end(), back.begin(), back.end());
    return front;
}

/// Ranks talk through shared memory.
Words mpirun() {
    return local_mpirun() + Words{"--oversubscribe", "--bind-to", "none",
                                  "--mca",           "pml",       "ob1",
                                  "--mca",           "btl",       "self,vader"};
}

/// What must not depend on where a run was computed.
std::map<std::string, std::string> outcome(const fs::path& run) {
    std::map<std::string, std::string> files{{"history.csv", read_file(run / "history.csv")}};
    for (const fs::directory_entry& entry : fs::directory_iterator(run / "best"))
        files[entry.path().filename()] = read_file(entry.path());
    return files;
}

bool eventually(const std::function<bool()>& holds) {
    for (int polls = 0; polls < 30'000 && !holds(); ++polls)
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    return holds();
}

std::string file_or_nothing(const fs::path& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

class Ranks : public testing::Test {
protected:
    void SetUp() override {
        if (!fs::exists(binary_dir() / "coevo-jit-relay")) GTEST_SKIP() << "built without MPI";
        output_of({"new", folder / "problem"});
    }

    Words run(const std::string& out, int generations = 3) const {
        return {"run",
                folder / "problem",
                "--config",
                settings,
                "--out",
                folder / out,
                "--jobs",
                "1",
                "--json",
                "--generations",
                std::to_string(generations)};
    }

    /// Each rank notes its process id in the folder.
    Words on_ranks(int ranks, const Words& arguments) const {
        return mpirun() +
               Words{"-np",
                     std::to_string(ranks),
                     "sh",
                     "-c",
                     "echo $$ >\"$0/$OMPI_COMM_WORLD_RANK.pid\"; exec \"$@\"",
                     folder.path(),
                     program()} +
               arguments;
    }

    pid_t pid_of(int rank) const {
        return std::stoi(read_file(folder / (std::to_string(rank) + ".pid")));
    }

    pid_t relay_of(int rank) const {
        const std::string pid = std::to_string(pid_of(rank));
        for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
            const std::string status = file_or_nothing(entry.path() / "status");
            if (status.starts_with("Name:\tcoevo-jit-relay\n") &&
                status.find("PPid:\t" + pid + "\n") != std::string::npos)
                return std::stoi(entry.path().filename());
        }
        throw std::runtime_error("rank " + std::to_string(rank) + " has no relay");
    }

    /// Returns the generations that the run has recorded.
    int await_generation(const std::string& out) const {
        const auto rows = [&] {
            return std::ranges::count(file_or_nothing(folder / (out + "/history.csv")), '\n') - 1;
        };
        EXPECT_TRUE(eventually([&] { return rows() >= 1; }));
        return static_cast<int>(rows());
    }

    static bool ends(pid_t pid) {
        return eventually([&] {
            const std::string status = file_or_nothing("/proc/" + std::to_string(pid) + "/status");
            return status.empty() || status.find("State:\tZ") != std::string::npos;
        });
    }

    const TempFolder folder;
    const std::string settings = folder.write("small.toml", small_run);
};

TEST_F(Ranks, ThreeGiveTheBytesOfALocalRunWithoutSharingFiles) {
    const std::string local = output_of(run("local"));
    // Only rank 0 is told of files that exist.
    const Words elsewhere{program(), "run", folder / "absent", "--out", folder / "unwritten"};
    const Finished spread = Process(mpirun() + Words{"-np", "1", program()} + run("spread") +
                                    Words{":", "-np", "2"} + elsewhere)
                                .wait();
    ASSERT_EQ(spread.code, 0) << spread.err;
    EXPECT_EQ(outcome(folder / "spread"), outcome(folder / "local"));
    EXPECT_EQ(number_in(spread.out, "best_pair"), number_in(local, "best_pair"));
    EXPECT_EQ(spread.out.find("best_pair"), spread.out.rfind("best_pair"));
    EXPECT_FALSE(fs::exists(folder / "unwritten"));
}

TEST_F(Ranks, AKilledOneEndsTheJobAndFewerResumeIt) {
    Process job(on_ranks(3, run("broken", 1000)));
    await_generation("broken");
    const std::vector<pid_t> all{pid_of(0), pid_of(1), relay_of(0), relay_of(1), relay_of(2)};
    kill(pid_of(2), SIGKILL);
    EXPECT_NE(job.wait().code, 0);
    for (const pid_t pid : all) EXPECT_TRUE(ends(pid));

    const int generations = await_generation("broken") + 2;
    const Finished resumed = Process(on_ranks(2, {"resume", folder / "broken", "--generations",
                                                  std::to_string(generations)}))
                                 .wait();
    ASSERT_EQ(resumed.code, 0) << resumed.err;
    output_of(run("local", generations));
    EXPECT_EQ(outcome(folder / "broken"), outcome(folder / "local"));
}

TEST_F(Ranks, ASilentOneIsGivenUp) {
    Process job(on_ranks(3, run("stalled", 1000)), {"COEVO_JIT_RANK_TIMEOUT=4"});
    await_generation("stalled");
    const pid_t relay = relay_of(1);
    kill(relay, SIGSTOP);
    const Finished finished = job.wait();
    EXPECT_NE(finished.code, 0);
    EXPECT_THAT(finished.err, HasSubstr("rank 1 has stopped answering"));
    EXPECT_TRUE(ends(relay));
}

TEST_F(Ranks, ASignalToAllEndsAsAnInterrupt) {
    Process job(on_ranks(3, run("signalled", 1000)));
    await_generation("signalled");
    for (const int rank : {2, 1, 0})
        for (const pid_t pid : {relay_of(rank), pid_of(rank)}) kill(pid, SIGTERM);
    const Finished finished = job.wait();
    EXPECT_EQ(finished.code, 130) << finished.err;
}

TEST_F(Ranks, OneThatWasSentAnObjectStillKnowsItsSourceAsARepeat) {
    const std::string reply = folder.write(
        "reply.md",
        "```cpp\n" + read_file(folder / "problem/seeds/order/1-move-a-job.cpp") + "```\n");
    const Finished finished =
        Process(on_ranks(3, run("repeats", 1) +
                                Words{"--llm", "command:cat " + reply, "--set", "freeze=speeds"}))
            .wait();
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_GT(number_in(finished.out, "candidates"), 2);
    EXPECT_EQ(number_in(finished.out, "rejected"), number_in(finished.out, "candidates"));
}

TEST_F(Ranks, BadInputIsReportedOnce) {
    const Finished finished = Process(on_ranks(3, {"run", folder / "absent"})).wait();
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr("is neither"));
    EXPECT_EQ(finished.err.find("is neither"), finished.err.rfind("is neither"));
}

TEST_F(Ranks, TheSpeedUpScriptMeasuresWorkDoneOnAnotherRank) {
    const Finished measured =
        Process({"python3", source_dir() / "bench/cluster_speedup.py", "--program", program(),
                 "--warm", "--cores", "16", "--json", folder / "problem", "--config", settings,
                 "--generations", "1"})
            .wait();
    ASSERT_EQ(measured.code, 0) << measured.err;
    EXPECT_GT(number_in(measured.out, "tasks"), 8);
    for (const char* key : {"task_ms", "rank0_ms_a_task", "serial_share", "validation_share"})
        EXPECT_GT(number_in(measured.out, key), 0) << key;
}

TEST(SpeedUp, IsBoundByDependenciesCoresAndRankZero) {
    const TempFolder folder;
    // A validation of 4 s, then four trajectories of 2 s, and 0.25 s a task on rank 0.
    const std::string profile = folder.write("profile.tsv",
                                             "serial\t1\nopen\t1\nvalidate\t1\t4\n"
                                             "open\t2\nopen\t3\nopen\t4\nopen\t5\n"
                                             "run\t2\t2\nrun\t3\t2\nrun\t4\t2\nrun\t5\t2\n"
                                             "rank0\t1\nrelay\t0.25\n");
    const std::string out = Process({"python3", source_dir() / "bench/cluster_speedup.py", "--json",
                                     "--profile", profile, profile, "--cores", "2,16"})
                                .wait()
                                .out;
    EXPECT_DOUBLE_EQ(number_in(out, "serial_share"), 1.0 / 13);
    EXPECT_DOUBLE_EQ(number_in(out, "estimated_speedup_2"), 13 / (1 + 4.25 + 2 * 0.25 + 4));
    EXPECT_DOUBLE_EQ(number_in(out, "estimated_speedup_16"), 13 / (1 + 4.25 + 4 * 0.25 + 2));
}

TEST(WithoutMpi, TheProgramRunsAloneAndRefusesRanks) {
    EXPECT_THAT(Process({"ldd", program()}).wait().out,
                testing::AllOf(HasSubstr("libc.so"), testing::Not(HasSubstr("libmpi"))));
    const TempFolder folder;
    fs::copy_file(program(), folder / "coevo-jit");
    fs::create_directory_symlink(binary_dir() / "share", folder / "share");
    const Words command{folder / "coevo-jit", "run", folder / "absent"};
    EXPECT_THAT(Process(command).wait().err, HasSubstr("is neither"));
    const Finished ranked = Process(command, {"SLURM_STEP_NUM_TASKS=3"}).wait();
    EXPECT_EQ(ranked.code, 3);
    EXPECT_THAT(ranked.err, HasSubstr("coevo-jit-relay is missing"));
}

}  // namespace
}  // namespace coevo::test
