#include "llm/mailbox.hpp"

#include <fcntl.h>

#include <cerrno>
#include <csignal>
#include <thread>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/stopwatch.hpp"
#include "base/text.hpp"
#include "llm/markdown.hpp"
#include "llm/reply.hpp"

namespace coevo::llm {
namespace {

namespace fs = std::filesystem;

constexpr double settling_seconds = 0.4;

/// The kernel refuses a read lease on such a file. False also where leases are not supported.
bool is_open_for_writing(const fs::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    // A writer that comes while we hold the lease raises this signal, which is ignored by default.
    if (fcntl(file.get(), F_SETSIG, SIGURG) != 0) return false;
    return fcntl(file.get(), F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
}

/// Empty while the file is absent or being written.
std::string finished_bytes(const fs::path& path) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored) || is_open_for_writing(path)) return {};
    try {
        return read_file(path);
    } catch (const InputError&) {
        if (fs::exists(path, ignored)) throw;
        return {};  // An editor is replacing it.
    }
}

class Mailbox : public Responder {
public:
    Mailbox(fs::path folder, ProblemSpec problem, double patience, Log& log)
        : folder_(std::move(folder)),
          problem_(std::move(problem)),
          patience_(patience),
          log_(log) {}

    Exchange respond(const Prompt& prompt, const WriteRequest& request) override {
        const fs::path question = folder_ / (std::to_string(request.id) + ".prompt.md");
        const fs::path answer = folder_ / (std::to_string(request.id) + ".reply.md");
        const std::string text = prompt.whole();
        const bool asked_before = fs::exists(question);
        if (!asked_before || read_file(question) != text) {
            if (asked_before && fs::exists(answer))
                return {.failure = Failure{Failure::lasting,
                                           answer.string() +
                                               " answers a different prompt; remove it, or give "
                                               "each run a folder of its own"}};
            write_file(question, text);
        }
        if (!fs::exists(answer)) log_.note("waiting for " + answer.string());
        return {await(answer, request)};
    }

private:
    Reply await(const fs::path& answer, const WriteRequest& request) const {
        std::string bytes;
        for (Stopwatch unchanged;; std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
            request.stop.throw_if_requested();
            if (std::string now = finished_bytes(answer); now != bytes || now.empty()) {
                bytes = std::move(now);
                unchanged = {};
            } else if (unchanged.seconds() >= settling_seconds) {
                Reply reply{.text = decode_text(bytes, answer)};
                if (unchanged.seconds() >= patience_ || looks_whole(reply, request)) return reply;
            }
        }
    }

    bool looks_whole(const Reply& reply, const WriteRequest& request) const {
        return !read_markdown(reply.text).open &&
               std::holds_alternative<Draft>(read_reply(problem_, request, reply));
    }

    fs::path folder_;
    ProblemSpec problem_;
    double patience_;
    Log& log_;
};

}  // namespace

std::unique_ptr<Responder> make_mailbox(fs::path folder, ProblemSpec problem, double patience,
                                        Log& log) {
    return std::make_unique<Mailbox>(std::move(folder), std::move(problem), patience, log);
}

}  // namespace coevo::llm
