#include <fcntl.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <utility>

#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using Words = std::vector<std::string>;

/// A pseudo-terminal, on which a program shows its progress at once.
class Terminal {
public:
    Terminal() : fd_(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)) {
        if (fd_ < 0 || unlockpt(fd_) != 0) throw std::runtime_error("no pseudo-terminal");
    }
    ~Terminal() { hang_up(); }
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;

    std::string device() const { return ptsname(fd_); }
    void hang_up() { close(std::exchange(fd_, -1)); }

    /// Waits for a line that is drawn after those that were awaited before.
    bool shows(const std::string& text) const {
        std::string screen;
        pollfd input{.fd = fd_, .events = POLLIN, .revents = 0};
        while (screen.find(text) == std::string::npos) {
            char letter = 0;
            if (poll(&input, 1, 120'000) != 1 || read(fd_, &letter, 1) != 1) return false;
            screen += letter;
        }
        return true;
    }

private:
    int fd_;
};

class LostWork : public testing::Test {
protected:
    LostWork() { output_of({"generate", "ttp", "--size", "30", "--out", folder.path()}); }

    Words solve(const Words& more) const {
        Words words{program(), "solve", instance, "--pair", "seed", "--jobs", "1"};
        words.insert(words.end(), more.begin(), more.end());
        return words;
    }

    /// A search that only a signal ends. The shell script gets the terminal as $0.
    Words long_solve(const std::string& script, Words more = {}) const {
        more.insert(more.end(), {"--time", "3000", "--out", out, "--json"});
        Words words = solve(more);
        words.insert(words.begin(), {"sh", "-c", script, terminal.device()});
        return words;
    }

    double objective_of(const std::string& solution) const {
        return number_in(output_of({"eval", instance, solution, "--json"}), "objective");
    }

    /// Takes the folder of --out away in the middle of a search.
    Finished lose_folder(const std::string& temporary) {
        Process solving(long_solve(R"(exec "$@" 2>"$0")", {"--trace", folder / "trace.csv"}),
                        {"TERM=xterm", "TMPDIR=" + temporary});
        EXPECT_TRUE(terminal.shows("best "));
        folder.write("results", "now a file");
        kill(solving.pid(), SIGTERM);
        return solving.wait();
    }

    const TempFolder folder;
    const std::string instance = folder / "ttp-30-1-1.ttp";
    const std::string out = folder / "results/best.sol";
    Terminal terminal;
};

TEST_F(LostWork, EveryOutputThatCannotBeWrittenIsRefusedBeforeTheSearch) {
    const std::string existing = folder.write("locked/old.sol", "old");
    fs::permissions(folder / "locked", fs::perms::owner_read | fs::perms::owner_exec);
    fs::create_symlink(folder / "absent/file", folder / "dangling");
    const std::vector<std::tuple<std::string, int, std::string>> places{
        {existing, 2, "Permission denied"},
        {folder / "locked/new/file", 2, "Permission denied"},
        {instance + "/file", 2, "Not a directory"},
        {folder / "dangling", 2, "No such file"},
        {folder / std::string(300, 'x'), 2, "too long"},
        {folder / "locked", 2, "is a folder"},
        {instance, 2, "the instance itself"},
        {"/dev/full", 3, "No space left"}};
    for (const char* flag : {"--out", "--trace", "--plot"}) {
        for (const auto& [place, code, cause] : places) {
            const Finished finished =
                Process(bound_by_permissions(solve({"--work", "1e6", flag, place}))).wait();
            EXPECT_EQ(finished.code, code) << flag << ' ' << place;
            EXPECT_THAT(finished.err, HasSubstr(cause));
            EXPECT_EQ(finished.out, "") << "the search ran";
        }
    }
    EXPECT_THAT(Process(solve({"--work", "1e6", "--out", out, "--plot", out})).wait().err,
                HasSubstr("the solution's file itself"));
    for (const Words& words : {Words{program(), "generate", "ttp", "--out", folder / "locked"},
                               Words{program(), "new", folder / "locked/mine"}})
        EXPECT_EQ(Process(bound_by_permissions(words)).wait().code, 2) << words[1];
    const Finished bench =
        run_program({"bench", "seed", "--problem", "ttp", "--benchmark_out=/dev/full"});
    EXPECT_EQ(bench.code, 3);
    EXPECT_EQ(bench.out, "");
    EXPECT_EQ(read_file(existing), "old");
    EXPECT_FALSE(fs::exists(folder / "results"));
}

TEST_F(LostWork, ASolutionThatCannotBeWrittenIsKeptElsewhere) {
    fs::create_directory(folder / "tmp");
    const Finished finished = lose_folder(folder / "tmp");
    EXPECT_EQ(finished.code, 3);
    const std::string kept = fs::directory_iterator(folder / "tmp")->path() / "best.sol";
    EXPECT_THAT(finished.out, HasSubstr(R"("solution_file": ")" + kept));
    EXPECT_EQ(number_in(finished.out, "objective"), objective_of(kept));
    EXPECT_TRUE(fs::exists(folder / "trace.csv"));
}

TEST_F(LostWork, ASolutionThatCanBeWrittenNowhereIsPrinted) {
    const Finished finished = lose_folder(folder / "absent");
    EXPECT_EQ(finished.code, 3);
    const Finished extracted =
        Process({"python3", "-c", "import json, sys; print(json.loads(sys.argv[1])['solution'])",
                 finished.out})
            .wait();
    EXPECT_EQ(number_in(finished.out, "objective"),
              objective_of(folder.write("printed.sol", extracted.out)));
}

TEST_F(LostWork, AClosedTerminalEndsASearchAsSigtermDoes) {
    Process solving(long_solve(R"(exec setsid --ctty "$@" <>"$0" >&0 2>&0)"), {"TERM=xterm"});
    ASSERT_TRUE(terminal.shows("best "));
    terminal.hang_up();
    EXPECT_EQ(solving.wait().code, 130);
    EXPECT_THAT(output_of({"eval", instance, out, "--json"}), HasSubstr(R"("feasible": true)"));
}

TEST_F(LostWork, SighupToTheWholeJobAsFromAShellIsNobodysFault) {
    Process solving(long_solve(R"(exec setsid "$@" 2>"$0")"), {"TERM=xterm"});
    ASSERT_TRUE(terminal.shows("best "));
    kill(-solving.pid(), SIGHUP);
    const Finished finished = solving.wait();
    EXPECT_EQ(finished.code, 130);
    EXPECT_THAT(finished.out, HasSubstr(R"("faults": [])"));
    EXPECT_EQ(number_in(finished.out, "objective"), objective_of(out));
}

TEST_F(LostWork, UnderNohupASearchOutlivesSighup) {
    Process solving(long_solve(R"(trap '' HUP; exec "$@" 2>"$0")"), {"TERM=xterm"});
    ASSERT_TRUE(terminal.shows("best "));
    kill(solving.pid(), SIGHUP);
    for (int line = 0; line < 8; ++line) ASSERT_TRUE(terminal.shows("best "));
    kill(solving.pid(), SIGTERM);
    EXPECT_EQ(solving.wait().code, 130);
}

}  // namespace
}  // namespace coevo::test
