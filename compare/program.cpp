#include "compare/program.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <optional>
#include <thread>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/interrupt.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

/// Between SIGTERM and SIGKILL.
constexpr double last_words = 1;
constexpr int cannot_execute = 126;
constexpr int not_found = 127;

[[noreturn]] void fail(const std::string& action) {
    throw OutsideError("cannot " + action + ": " + std::generic_category().message(errno));
}

/// A process group that ends with this object.
class Job {
public:
    Job(std::vector<std::string> words, const fs::path& log) {
        const Descriptor input(open("/dev/null", O_RDONLY | O_CLOEXEC));
        const Descriptor output(open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
        if (output.get() < 0) fail("write " + log.string());
        std::vector<char*> arguments(words.size() + 1);
        for (std::size_t k = 0; k < words.size(); ++k) arguments[k] = words[k].data();
        // Not posix_spawn, which cannot make the child die with a killed parent.
        pid_ = fork();
        if (pid_ < 0) fail("start a solver");
        setpgid(pid_, pid_);
        if (pid_ > 0) return;
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        for (const int ignored : {SIGPIPE, SIGXFSZ}) signal(ignored, SIG_DFL);
        dup2(input.get(), STDIN_FILENO);
        dup2(output.get(), STDOUT_FILENO);
        dup2(output.get(), STDERR_FILENO);
        closefrom(STDERR_FILENO + 1);
        execv(arguments[0], arguments.data());
        _exit(cannot_execute);
    }
    ~Job() {
        send(SIGKILL);
        while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
        }
    }
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    void send(int signal) const { kill(-pid_, signal); }

    double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    }

    /// Its exit code, or 128 plus the signal; nothing if the time or an interrupt comes first.
    /// It stays unreaped, which keeps its group's number from being reused.
    std::optional<int> wait_until(double limit) const {
        while (true) {
            siginfo_t state{};
            if (waitid(P_PID, pid_, &state, WEXITED | WNOHANG | WNOWAIT) != 0)
                fail("wait for a solver");
            if (state.si_pid != 0) return (state.si_code == CLD_EXITED ? 0 : 128) + state.si_status;
            if (seconds() >= limit || interrupt_requested()) return std::nullopt;
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
    }

private:
    pid_t pid_ = 0;
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

class ProgramMethod final : public Method {
public:
    ProgramMethod(std::string program, double grace)
        : program_(std::move(program)), grace_(grace) {}

    std::string fingerprint() const override { return "command:" + program_; }

    Effort run(const Attempt& attempt) override {
        const fs::path log = fs::path(attempt.solution).replace_extension(".log");
        const Job job(command_line(attempt), log);
        const std::optional<int> code = job.wait_until(attempt.seconds + grace_);
        if (!code) {
            job.send(SIGTERM);
            job.wait_until(job.seconds() + last_words);
            return {job.seconds(), fmt::format("it was stopped {:g} s after its time", grace_)};
        }
        if (*code == cannot_execute || *code == not_found)
            throw InputError(fmt::format("command:{} cannot be run: {}", program_, last_line(log)));
        if (*code == 0) return {job.seconds()};
        return {job.seconds(),
                fmt::format("it ended with exit code {}; see {}", *code, log.string())};
    }

private:
    std::vector<std::string> command_line(const Attempt& attempt) const {
        std::error_code unreadable;
        const bool file = fs::is_regular_file(program_, unreadable);
        return {"/bin/sh",
                "-c",
                file ? R"(exec "$0" "$@")" : program_ + R"( "$@")",
                file ? fs::absolute(program_).string() : "sh",
                fs::absolute(attempt.subject.file),
                fmt::format("{}", attempt.seconds),
                std::to_string(attempt.seed),
                fs::absolute(attempt.solution)};
    }

    static std::string last_line(const fs::path& log) {
        std::string text = read_file(log);
        text.erase(text.find_last_not_of('\n') + 1);
        return text.empty() ? "it was not found or is not executable"
                            : text.substr(text.rfind('\n') + 1, 300);
    }

    std::string program_;
    double grace_;
};

}  // namespace

std::unique_ptr<Method> make_program_method(std::string program, double grace) {
    return std::make_unique<ProgramMethod>(std::move(program), grace);
}

}  // namespace coevo::compare
