#include <gmock/gmock.h>
#include <poll.h>
#include <sys/inotify.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <atomic>
#include <csignal>
#include <fstream>
#include <random>
#include <thread>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "tests/run/small_run.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;

bool has_ended(const Process& process) {
    siginfo_t info{};
    waitid(P_PID, process.pid(), &info, WEXITED | WNOHANG | WNOWAIT);
    return info.si_pid != 0;
}

template <class Condition>
bool comes_true(Condition condition) {
    for (int waits = 0; waits < 24'000 && !condition(); ++waits) std::this_thread::sleep_for(5ms);
    return condition();
}

/// A number from /proc/PID/status; 0 once the process is gone.
long status_of(pid_t pid, const std::string& name) {
    std::ifstream status("/proc/" + std::to_string(pid) + "/status");
    for (std::string line; std::getline(status, line);)
        if (line.starts_with(name)) return std::stol(line.substr(name.size()));
    return 0;
}

/// Follows the files that appear in a folder and vanish from it. Transactions, replacements of
/// best/ and the like each show as a few such events, however slow the machine is.
class FolderEvents {
public:
    explicit FolderEvents(const std::string& folder) {
        inotify_add_watch(fd_, folder.c_str(), IN_CREATE | IN_DELETE | IN_MOVED_TO);
    }
    ~FolderEvents() { close(fd_); }

    /// Returns after `count` events from the moment that run.db exists, or when `process` ends.
    void wait(const Process& process, const std::string& folder, int count) const {
        alignas(inotify_event) char buffer[4096];
        while (!has_ended(process) && (count > 0 || !holds_run(folder))) {
            pollfd ready{fd_, POLLIN};
            if (poll(&ready, 1, 20) <= 0) continue;
            const ssize_t size = read(fd_, buffer, sizeof buffer);
            for (ssize_t at = 0; at < size && holds_run(folder); --count)
                at += sizeof(inotify_event) + reinterpret_cast<inotify_event*>(buffer + at)->len;
        }
    }

private:
    int fd_ = inotify_init1(IN_CLOEXEC);
};

class Survival : public testing::Test {
protected:
    Words start(const std::string& where) const {
        return Words{program()} + small_run(where, 3) + written_by(model);
    }

    void expect_resumed_like_a_run_left_alone() {
        if (!holds_run(alone)) ASSERT_EQ(Process(start(alone)).wait().code, 0);
        const Finished finished = run_program({"resume", folder});
        ASSERT_EQ(finished.code, 0) << finished.err;
        EXPECT_EQ(outcome_of(folder), outcome_of(alone));
        // A reply that was asked for again would be stored again.
        const RunRecord run(folder);
        EXPECT_EQ(run.usage_by_writer().at(0).replies, std::ssize(run.attempts()));
    }

    std::atomic<bool> stalling = false;
    std::atomic<bool> asked = false;
    const MockModel model{[this](const MockRequest& request) {
        asked = true;
        return stalling ? MockResponse{.pieces = {": wait\n\n"}, .ending = MockResponse::stall}
                        : steady_model(request);
    }};
    const TempFolder temp;
    const std::string folder = temp / "run";
    const std::string alone = temp / "alone";
};

TEST_F(Survival, FiftyKillsAtSeededPointsChangeNothing) {
    std::mt19937 random(1);
    for (int kills = 0; kills < 50;) {
        fs::remove_all(folder);
        fs::create_directory(folder);
        for (bool ended = false; !ended && kills < 50;) {
            const FolderEvents events(folder);
            Process process(holds_run(folder) ? Words{program(), "resume", folder} : start(folder));
            // The first kill comes as run.db appears; half come a little after their event.
            events.wait(process, folder, kills == 0 ? 0 : static_cast<int>(random() % 28));
            if (kills % 2 == 1) std::this_thread::sleep_for(random() % 30'000 * 1us);
            kill(process.pid(), SIGKILL);
            const Finished finished = process.wait();
            ASSERT_THAT(finished.code, testing::AnyOf(0, 128 + SIGKILL)) << finished.err;
            kills += finished.code == 0 ? 0 : 1;

            const RunRecord run(folder);
            ended = run.info().status == "finished";
            if (!run.last_generation()) continue;
            const Team best{read_file(folder + "/best/route.cpp"),
                            read_file(folder + "/best/pack.cpp")};
            std::vector<Team> whole_teams{{run.seeds()[0][0].source, run.seeds()[1][0].source}};
            std::vector<TeamIds> teams{run.best_team()};
            for (const GenerationRecord& each : run.generations()) teams.push_back(each.best);
            for (const TeamIds& team : teams)
                whole_teams.push_back(
                    {run.find_operator(team[0])->source, run.find_operator(team[1])->source});
            EXPECT_THAT(whole_teams, testing::Contains(best));
        }
        expect_resumed_like_a_run_left_alone();
    }
}

TEST_F(Survival, ASignalStopsAWaitForTheModelAndASecondProcessIsRefused) {
    stalling = true;
    Process process(start(folder));
    ASSERT_TRUE(comes_true([&] { return asked.load(); }));
    const Finished second = run_program({"resume", folder});
    EXPECT_EQ(second.code, 2);
    EXPECT_THAT(second.err, HasSubstr("in use by another coevo-jit"));
    EXPECT_EQ(run_program({"show", folder}).code, 0);

    kill(process.pid(), SIGINT);
    const Finished finished = process.wait();
    EXPECT_EQ(finished.code, 130);
    EXPECT_THAT(finished.err, HasSubstr("coevo-jit resume " + folder));
    EXPECT_EQ(RunRecord(folder).info().status, "interrupted");
    EXPECT_TRUE(fs::exists(folder + "/report.html"));
    stalling = false;
    expect_resumed_like_a_run_left_alone();
}

TEST_F(Survival, ASignalStopsLongTrajectoriesAndLeavesNoChild) {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        fs::remove_all(folder);
        // Left alone, each trajectory would take hours.
        Process process(start(folder) + Words{"--jobs", "2", "--set", "work=1e13"});
        ASSERT_TRUE(comes_true([&] { return holds_run(folder); }));
        std::this_thread::sleep_for(1s);
        const std::vector<pid_t> children = descendants(process.pid());
        EXPECT_GE(children.size(), 2);
        kill(process.pid(), signal);
        ASSERT_TRUE(comes_true([&] { return has_ended(process); }));
        EXPECT_EQ(process.wait().code, 130);
        for (const pid_t child : children)
            EXPECT_TRUE(comes_true([&] { return status_of(child, "VmRSS:") == 0; }));
    }
}

TEST_F(Survival, AFullDiskGivesExitCode3AndARunThatGoesOn) {
    const Words own_mounts{"unshare", "--map-root-user", "--mount"};
    if (Process(own_mounts + Words{"true"}).wait().code != 0)
        GTEST_SKIP() << "this machine lets no user mount a small disk";
    const std::string disk = temp / "disk";
    fs::create_directory(disk);
    const std::string script = R"(disk=$1 kept=$2 && shift 2
        mount -t tmpfs -o size=4m small "$disk" || exit 77
        "$@" &
        until [ -e "$disk/run/run.db" ]; do sleep 0.01; done
        cat /dev/zero > "$disk/filler"
        wait $!
        code=$?
        "$1" show "$disk/run" && cp -r "$disk/run" "$kept" && exit $code)";
    const Finished finished =
        Process(own_mounts + Words{"sh", "-c", script, "sh", disk, folder} + start(disk + "/run"))
            .wait();
    if (finished.code == 77) GTEST_SKIP() << finished.err;
    EXPECT_EQ(finished.code, 3) << finished.err;
    EXPECT_THAT(finished.err, HasSubstr("coevo-jit resume " + disk + "/run"));
    expect_resumed_like_a_run_left_alone();
}

TEST_F(Survival, ASpentQuotaGivesExitCode3AndARunThatGoesOn) {
    Process process(start(folder));
    ASSERT_TRUE(comes_true([&] { return holds_run(folder); }));
    const rlim_t size = fs::file_size(folder + "/run.db") + 30'000;
    const rlimit limit{size, size};
    ASSERT_EQ(prlimit(process.pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
    const Finished finished = process.wait();
    EXPECT_EQ(finished.code, 3);
    EXPECT_THAT(finished.err, HasSubstr("run.db"));
    EXPECT_THAT(finished.err, HasSubstr("coevo-jit resume " + folder));
    EXPECT_EQ(run_program({"show", folder}).code, 0);
    expect_resumed_like_a_run_left_alone();
}

/// To keep this short, only every 200th reply holds code; COEVO_SOAK=1 makes it every reply.
TEST(LongRun, MemoryAndDescriptorsStayFlatOver2000Generations) {
    struct Footprint {
        long kilobytes = 0;
        long descriptors = 0;
    };
    const bool soak = std::getenv("COEVO_SOAK") != nullptr;
    std::atomic<pid_t> pid = 0;
    std::map<int, Footprint> at;
    const MockModel model([&](const MockRequest& request) {
        if (request.number == 450 || request.number == 1950) {
            std::vector<pid_t> all = descendants(pid);
            all.push_back(pid);
            Footprint& footprint = at[request.number];
            for (const pid_t each : all) {
                std::error_code gone;
                footprint.kilobytes += status_of(each, "RssAnon:");
                footprint.descriptors += std::distance(
                    fs::directory_iterator("/proc/" + std::to_string(each) + "/fd", gone), {});
            }
        }
        const bool code = soak || request.number % 200 == 0;
        return model_reply(request, code ? sound_operators(request, request.number) : "No idea.");
    });
    const TempFolder temp;
    Process process(Words{program()} + small_run(temp / "run", 2000) +
                    Words{"freeze=pack", "repairs=0", "unusable_replies=0",
                          soak ? "scheme=pooled" : "scheme=race", "fresh_cases=0", "--jobs", "1"} +
                    written_by(model));
    pid = process.pid();
    const Finished finished = process.wait();
    ASSERT_EQ(finished.code, 0) << finished.err;
#ifndef COEVO_SANITIZE  // ASan holds freed memory back.
    EXPECT_LT(at.at(1950).kilobytes, at.at(450).kilobytes + 16'000);
#endif
    EXPECT_LE(at.at(1950).descriptors, at.at(450).descriptors + 8);
    EXPECT_LT(fs::file_size(temp / "run/report.html"), 10'000'000);

    std::array<double, 4> seconds{};
    for (const GenerationRecord& each : RunRecord(temp / "run").generations())
        if (each.generation > 0) seconds.at((each.generation - 1) / 500) += each.time.wall;
    std::cout << "kB " << at[450].kilobytes << " -> " << at[1950].kilobytes << ", descriptors "
              << at[450].descriptors << " -> " << at[1950].descriptors << ", seconds a quarter "
              << testing::PrintToString(seconds) << '\n';
}

}  // namespace
}  // namespace coevo::test
