#include "engine/worker_process.hpp"

#include <fcntl.h>
#include <sys/personality.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "base/codec.hpp"
#include "base/files.hpp"
#include "base/machine_failure.hpp"

namespace coevo::engine {
namespace {

/// Only what it takes to load the program and to find its cache.
std::vector<std::string> clean_environment() {
    std::vector<std::string> variables{"XDG_CACHE_HOME=" + cache_dir().parent_path().string()};
    // Otherwise every child would look up the same library functions again.
    variables.emplace_back("LD_BIND_NOW=1");
    for (const char* name : {"LD_LIBRARY_PATH", "TMPDIR"})
        if (const char* value = std::getenv(name))
            variables.push_back(std::string(name) + "=" + value);
#ifdef COEVO_SANITIZE
    // A confined child has no files to write a symbolised report from.
    variables.emplace_back("ASAN_OPTIONS=detect_leaks=0:symbolize=0:allocator_may_return_null=1");
#endif
    return variables;
}

/// Shared memory counts as a file under `ulimit -f`.
std::size_t record_size() {
    rlimit files{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_FSIZE, &files);
    return std::clamp<std::size_t>(files.rlim_cur, Record::least_size, Record::default_size);
}

std::string describe_death(const ChildExit& exit) {
    const bool crashed = exit.signal == SIGSEGV || exit.signal == SIGABRT;
    if (exit.signal != 0 && !crashed) return describe_kill("a worker process", exit.signal);
    return "a worker process " +
           (crashed ? "died of " + signal_name(exit.signal)
                    : "ended with exit code " + std::to_string(exit.code)) +
           (memory_is_limited() ? ": " + memory_advice() : "; try: coevo-jit doctor");
}

/// While it lives, the programs that this thread starts load without address randomisation, so that
/// operators see the program and its libraries at the same addresses every time. Some containers
/// refuse that.
class FixedAddresses {
public:
    FixedAddresses() {
        if (before_ != -1) personality(before_ | ADDR_NO_RANDOMIZE);
    }
    ~FixedAddresses() {
        if (before_ != -1) personality(before_);
    }
    FixedAddresses(const FixedAddresses&) = delete;
    FixedAddresses& operator=(const FixedAddresses&) = delete;

private:
    const int before_ = personality(0xffffffff);  // This value only asks.
};

}  // namespace

WorkerProcess::WorkerProcess(std::filesystem::path program)
    : program_(std::move(program)), memory_(record_size()) {
    try {
        start();
    } catch (const MachineFailure&) {
        return;  // The first request tries again.
    }
}

WorkerProcess::~WorkerProcess() {
    end();
}

void WorkerProcess::start() {
    auto [our_socket, their_socket] = make_socket_pair();
    auto [their_lifeline, our_lifeline] = make_pipe();
    ChildSetup setup{.descriptors = {{worker_socket, their_socket.get()},
                                     {worker_record, memory_.descriptor()},
                                     {worker_lifeline, their_lifeline.get()}},
                     .own_group = true};
    if (fcntl(STDERR_FILENO, F_GETFD) == 0) setup.descriptors[STDERR_FILENO] = STDERR_FILENO;
    const FixedAddresses fixed;
    process_.emplace(ChildProcess::spawn(
        {program_, {"coevo-jit", worker_argument}, clean_environment()}, setup));
    socket_ = std::move(our_socket);
    lifeline_ = std::move(our_lifeline);
}

ChildExit WorkerProcess::end() {
    if (!process_) return {};
    // Given a moment, the worker ends and collects its child, so that no orphan is left to others.
    shutdown(socket_.get(), SHUT_WR);
    process_->send(worker_interrupt);
    process_->wait(0.5);
    const ChildExit exit = process_->reap();
    process_.reset();
    socket_.reset();
    lifeline_.reset();
    return exit;
}

std::optional<Message> WorkerProcess::await_reply(const std::function<bool()>& should_stop,
                                                  int period_ms) {
    bool stopping = false;
    while (!readable_within(socket_.get(), period_ms)) {
        if (stopping || !should_stop()) continue;
        stopping = true;
        send_message(socket_.get(), Kind::stop, {});
    }
    return receive_message(socket_.get());
}

std::string WorkerProcess::ask_once(Kind kind, const std::string& body,
                                    const std::function<bool()>& should_stop, int period_ms) {
    if (!process_) start();
    std::optional<Message> reply;
    try {
        memory_.clear();
        if (send_message(socket_.get(), kind, body)) reply = await_reply(should_stop, period_ms);
    } catch (...) {
        end();
        throw;
    }
    if (!reply) throw MachineFailure(describe_death(end()));
    switch (reply->kind) {
        case Kind::reply:
            return std::move(reply->body);
        case Kind::input_error:
            throw InputError(reply->body);
        case Kind::machine_failure:
            end();
            throw MachineFailure(reply->body);
        default:
            throw OutsideError(reply->body);
    }
}

std::string WorkerProcess::ask(Kind kind, const std::string& body, const StopToken& stop) {
    const auto check = [&] {
        stop.throw_if_requested();
        return false;
    };
    std::string reply;
    retry(stop, [&] { reply = ask_once(kind, body, check); });
    return reply;
}

CompileReply WorkerProcess::compile(const CompileRequest& request, const StopToken& stop) {
    return codec::decode<CompileReply>(ask(Kind::compile, codec::encode(request), stop));
}

RunReply WorkerProcess::run(Kind kind, const std::string& request, const StopToken& stop) {
    return codec::decode<RunReply>(ask(kind, request, stop));
}

}  // namespace coevo::engine
