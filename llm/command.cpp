#include "llm/command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <tuple>

#include "base/child_process.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "llm/lines.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

/// Collects what a child writes to one of its streams.
class Capture {
public:
    Capture() {
        std::tie(reader, writer) = make_pipe();
        fcntl(reader.get(), F_SETFL, O_NONBLOCK);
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

    Exchange respond(const Prompt& prompt, const WriteRequest& request) override {
        Exchange exchange;
        retry(request.stop, [&] { exchange = run(prompt, request.stop); });
        return exchange;
    }

private:
    Exchange run(const Prompt& prompt, const StopToken& stop) const {
        // A file in memory, unlike a pipe, cannot block us when the program does not read it.
        const Descriptor input(require(memfd_create("prompt", MFD_CLOEXEC), "memfd_create"));
        const std::string text = prompt.whole();
        if (pwrite(input.get(), text.data(), text.size(), 0) != static_cast<ssize_t>(text.size()))
            fail_call("writing the prompt for the command of --llm", errno);
        Capture output, errors;
        const ChildProcess shell =
            ChildProcess::spawn({"/bin/sh", {"sh", "-c", command_}},
                                {.descriptors = {{STDIN_FILENO, input.get()},
                                                 {STDOUT_FILENO, output.writer.get()},
                                                 {STDERR_FILENO, errors.writer.get()}},
                                 .own_group = true});
        output.writer.reset();
        errors.writer.reset();

        Exchange exchange;
        for (const Stopwatch running;;) {
            stop.throw_if_requested();
            const std::optional<ChildExit> ended = shell.ended();
            const bool more_output = output.take(), more_errors = errors.take();
            exchange.reply.cut_off = output.text.size() > largest_reply;
            if (exchange.reply.cut_off) break;
            if (ended && !more_output && !more_errors) {
                if (ended->code != 0) exchange.failure = exit_failure(ended->code, errors.text);
                break;
            }
            if (running.seconds() > seconds_) {
                exchange.failure = {Failure::doubtful,
                                    fmt::format("the program gave no reply within {} s "
                                                "(model.total_seconds)",
                                                seconds_)};
                break;
            }
            pollfd ready[] = {{output.reader.get(), POLLIN, 0}, {errors.reader.get(), POLLIN, 0}};
            poll(ready, 2, 20);
        }
        exchange.reply.text = plain_text(output.text);
        return exchange;
    }

    std::string command_;
    double seconds_;
};

}  // namespace

std::unique_ptr<Responder> make_command(std::string command, double seconds) {
    return std::make_unique<Command>(std::move(command), seconds);
}

}  // namespace coevo::llm
