// Whatever fails around a run, and whenever, its result is that of a run left alone.
#include <gmock/gmock.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <random>
#include <thread>

#include "base/files.hpp"
#include "core/run_record.hpp"
#include "tests/run/small_run.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

bool is_running(const Process& process) {
    const std::string stat = read_file("/proc/" + std::to_string(process.pid()) + "/stat");
    return stat.at(stat.rfind(") ") + 2) != 'Z';
}

/// Signals the processes that a command has started, and the command itself, at seeded moments.
class Disturbance {
public:
    /// One of `stop_odds` signals goes to the command; with 0, none does.
    Disturbance(unsigned seed, int signals, unsigned stop_odds)
        : random_(seed), signals_left_(signals), stop_odds_(stop_odds) {}

    Finished follow(const Words& command, const Words& environment = {}) {
        Process process(command, environment);
        while (signals_left_ > 0 && is_running(process)) {
            std::this_thread::sleep_for(random_() % 120'000 * 1us);
            if (stop_odds_ > 0 && random_() % stop_odds_ == 0) {
                kill(process.pid(), random_() % 2 == 0 ? SIGKILL : SIGTERM);
                --signals_left_;
                break;
            }
            strike_below(process.pid());
        }
        return process.wait();
    }

    int struck() const { return struck_; }

private:
    /// A worker, a judge, or the compiler's or a trajectory's child.
    void strike_below(pid_t command) {
        static constexpr std::array signals{SIGKILL, SIGKILL, SIGKILL, SIGTERM, SIGSEGV};
        const std::vector<pid_t> victims = descendants(command);
        if (victims.empty()) return;
        const pid_t victim = victims[random_() % victims.size()];
        if (kill(victim, signals[random_() % signals.size()]) != 0) return;
        --signals_left_;
        ++struck_;
    }

    std::mt19937 random_;
    int signals_left_;
    unsigned stop_odds_;
    int struck_ = 0;
};

/// COEVO_SOAK=1 makes it twenty runs.
TEST(Failures, AtSeededPointsOfARunLeaveItsHistoryAsItWas) {
    const MockModel model(steady_model);
    const TempFolder temp;
    const auto start = [&](const std::string& folder) {
        return Words{program()} + small_run(folder, 3) + written_by(model) + Words{"--jobs", "2"};
    };
    ASSERT_EQ(Process(start(temp / "alone")).wait().code, 0);

    const unsigned seeds = std::getenv("COEVO_SOAK") ? 20 : 1;
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        const std::string folder = temp / ("run-" + std::to_string(seed));
        // With an empty cache there is compiling to disturb.
        const Words environment{"XDG_CACHE_HOME=" + folder + "-cache"};
        Disturbance disturbance(seed, 50, 12);
        int code = -1;
        for (int starts = 0; code != 0; ++starts) {
            ASSERT_LE(starts, 50) << "it fails even when left alone";
            const Words resume{program(), "resume", folder, "--jobs", "2"};
            const Finished finished =
                disturbance.follow(holds_run(folder) ? resume : start(folder), environment);
            code = finished.code;
            ASSERT_THAT(code, testing::AnyOf(0, 3, 130, 128 + SIGTERM, 128 + SIGKILL))
                << finished.err;
            if (code == 3) EXPECT_THAT(finished.err, testing::HasSubstr("tried 5 times"));
        }
        EXPECT_GT(disturbance.struck(), 5);
        EXPECT_EQ(outcome_of(folder), outcome_of(temp / "alone")) << "seed " << seed;
    }
}

TEST(Failures, OfTheJudgeOfAUsersProblemLeaveItsAnswersAsTheyWere) {
    const TempFolder temp;
    ASSERT_EQ(run_program({"new", temp / "problem"}).code, 0);
    const auto generate = [&](const std::string& folder) {
        return Words{program(), "generate", temp / "problem", "--size",     "30",
                     "--count", "200",      "--out",          temp / folder};
    };
    ASSERT_EQ(Process(generate("alone")).wait().code, 0);
    Disturbance disturbance(1, 4, 0);
    const Finished finished = disturbance.follow(generate("disturbed"));
    ASSERT_EQ(finished.code, 0) << finished.err;
    EXPECT_GT(disturbance.struck(), 0);
    for (const fs::path& file : fs::directory_iterator(temp / "alone"))
        EXPECT_EQ(read_file(temp.path() / "disturbed" / file.filename()), read_file(file));
}

}  // namespace
}  // namespace coevo::test
