#include "compare/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <optional>

#include "base/child_process.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"

namespace coevo::compare {
namespace {

namespace fs = std::filesystem;

constexpr double seconds_until_sigkill = 1;
constexpr double poll_seconds = 0.05;
// Exit codes of the shell.
constexpr int cannot_execute = 126;
constexpr int not_found = 127;
constexpr int killed = 128 + SIGKILL;

class ProgramMethod final : public Method {
public:
    ProgramMethod(std::string program, double grace)
        : program_(std::move(program)), grace_(grace) {}

    std::string fingerprint() const override { return "command:" + program_; }
    bool is_program() const override { return true; }

    RunReport run(const RunRequest& request) override {
        const fs::path log = fs::path(request.solution).replace_extension(".log");
        const Descriptor output(open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
        if (output.get() < 0) fail_call("cannot write " + log.string(), errno);
        const ChildProcess solver = ChildProcess::spawn(
            {.path = "/bin/sh", .arguments = command_line(request)},
            {.descriptors = {{STDOUT_FILENO, output.get()}, {STDERR_FILENO, output.get()}},
             .own_group = true,
             .dies_with_thread = true});
        const Stopwatch clock;
        const double limit = request.budget.seconds + grace_;
        std::optional<ChildExit> end;
        while (!end && clock.seconds() < limit && !request.stop.requested())
            end = solver.wait(std::clamp(limit - clock.seconds(), 0.0, poll_seconds));
        if (!end) {
            solver.send(SIGTERM);
            solver.wait(seconds_until_sigkill);
            return {clock.seconds(), fmt::format("it was stopped {:g} s after its time", grace_)};
        }
        const double seconds = clock.seconds();
        if (end->code == cannot_execute || end->code == not_found)
            throw InputError(fmt::format("command:{} cannot be run: {}", program_, last_line(log)));
        // After its time, it may have been its own `timeout`.
        if (end->code == killed && seconds < request.budget.seconds)
            throw MachineFailure(describe_kill("command:" + program_, SIGKILL));
        if (end->code == 0) return {seconds};
        return {seconds,
                fmt::format("it ended with exit code {}; see {}", end->code, log.string())};
    }

private:
    std::vector<std::string> command_line(const RunRequest& request) const {
        std::error_code unreadable;
        const bool file = fs::is_regular_file(program_, unreadable);
        return {"/bin/sh",
                "-c",
                file ? R"(exec "$0" "$@")" : program_ + R"( "$@")",
                file ? fs::absolute(program_).string() : "sh",
                fs::absolute(request.on.file),
                fmt::format("{}", request.budget.seconds),
                std::to_string(request.seed),
                fs::absolute(request.solution)};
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
