#include "llm/command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/interrupt.hpp"
#include "base/text.hpp"
#include "llm/lines.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

[[noreturn]] void fail(const char* call, int error) {
    throw OutsideError(fmt::format("cannot run the command of --llm: {}: {}", call,
                                   std::generic_category().message(error)));
}

/// Collects what a child writes to one of its streams.
class Capture {
public:
    Capture() {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0) fail("pipe", errno);
        reader.reset(ends[0]);
        writer.reset(ends[1]);
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
    }

    /// Takes what is ready. False when there was nothing.
    bool take() {
        char buffer[1 << 16];
        const ssize_t count = read(reader.get(), buffer, sizeof buffer);
        if (count == 0) reader.reset();
        if (count > 0 && text.size() <= largest_reply) text.append(buffer, count);
        return count > 0;
    }

    Descriptor reader;
    Descriptor writer;
    std::string text;
};

/// A shell in a process group of its own, which ends with this object.
class Shell {
public:
    Shell(std::string command, int input, int output, int errors) {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
        posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
        posix_spawnattr_t attributes;
        posix_spawnattr_init(&attributes);
        sigset_t all;
        sigfillset(&all);
        posix_spawnattr_setsigdefault(&attributes, &all);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
        std::string name = "sh", flag = "-c";
        char* const arguments[] = {name.data(), flag.data(), command.data(), nullptr};
        const int error = posix_spawn(&pid_, "/bin/sh", &actions, &attributes, arguments, environ);
        posix_spawnattr_destroy(&attributes);
        posix_spawn_file_actions_destroy(&actions);
        if (error != 0) fail("posix_spawn", error);
    }
    ~Shell() {
        kill(-pid_, SIGKILL);
        while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) continue;
    }
    Shell(const Shell&) = delete;
    Shell& operator=(const Shell&) = delete;

    /// Once it has ended; 128 plus the signal if it was killed. It stays unreaped, so that its
    /// group's number cannot pass to another process.
    std::optional<int> exit_code() const {
        siginfo_t info{};
        if (waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT) != 0) fail("waitid", errno);
        if (info.si_pid == 0) return std::nullopt;
        return info.si_status + (info.si_code == CLD_EXITED ? 0 : 128);
    }

private:
    pid_t pid_ = 0;
};

Failure exit_failure(int code, const std::string& errors) {
    const std::string said = redact(std::string(trim(errors)));
    const std::string last = quote_safely(said.substr(said.size() > 380 ? said.size() - 380 : 0));
    return {code == 126 || code == 127 ? Failure::lasting : Failure::doubtful,
            fmt::format("the program ended with exit code {}{}{}", code, last.empty() ? "" : ": ",
                        last)};
}

/// A program's output as UTF-8, without zero bytes or the terminal codes of colours and spinners.
std::string plain_text(std::string_view output) {
    std::string text;
    for (std::size_t at = 0; at < output.size(); ++at) {
        if (output.substr(at).starts_with("\x1b["))
            at = std::min(output.find_first_not_of("0123456789;?", at + 2), output.size());
        else if (output[at] != '\0')
            text += output[at];
    }
    return decode_text(text, "the output of the command of --llm");
}

class Command : public Responder {
public:
    Command(std::string command, double seconds)
        : command_(std::move(command)), seconds_(seconds) {}

    Outcome respond(const Prompt& prompt, const WriteRequest&) override {
        // A file in memory, unlike a pipe, cannot block us when the program does not read it.
        const Descriptor input(memfd_create("prompt", MFD_CLOEXEC));
        const std::string text = prompt.whole();
        if (pwrite(input.get(), text.data(), text.size(), 0) != static_cast<ssize_t>(text.size()))
            fail("memfd", errno);
        Capture output, errors;
        const Shell shell(command_, input.get(), output.writer.get(), errors.writer.get());
        output.writer.reset();
        errors.writer.reset();

        Outcome outcome;
        for (const Stopwatch running;;) {
            throw_if_interrupted();
            const std::optional<int> code = shell.exit_code();
            const bool more_output = output.take(), more_errors = errors.take();
            outcome.reply.cut_off = output.text.size() > largest_reply;
            if (outcome.reply.cut_off) break;
            if (code && !more_output && !more_errors) {
                if (*code != 0) outcome.failure = exit_failure(*code, errors.text);
                break;
            }
            if (running.seconds() > seconds_) {
                outcome.failure = {Failure::doubtful,
                                   fmt::format("the program gave no reply within {} s "
                                               "(model.total_seconds)",
                                               seconds_)};
                break;
            }
            pollfd ready[] = {{output.reader.get(), POLLIN, 0}, {errors.reader.get(), POLLIN, 0}};
            poll(ready, 2, 20);
        }
        outcome.reply.text = plain_text(output.text);
        return outcome;
    }

private:
    std::string command_;
    double seconds_;
};

}  // namespace

std::unique_ptr<Responder> make_command(std::string command, double seconds) {
    return std::make_unique<Command>(std::move(command), seconds);
}

}  // namespace coevo::llm
