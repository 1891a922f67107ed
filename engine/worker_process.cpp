#include "engine/worker_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "base/files.hpp"
#include "base/interrupt.hpp"
#include "engine/wire.hpp"

namespace coevo::engine {
namespace {

using sandbox::Descriptor;
using sandbox::require;

bool readable_within(const Descriptor& descriptor, int milliseconds) {
    pollfd event{descriptor.get(), POLLIN, 0};
    return poll(&event, 1, milliseconds) > 0;
}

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

/// Starts `program` in a process group of its own, with `passed` as its descriptors from 3 on.
pid_t spawn(const std::filesystem::path& program, std::initializer_list<int> passed) {
    // Copies above the targets, so that placing one cannot close another.
    const int end = worker_socket + static_cast<int>(passed.size());
    std::vector<Descriptor> copies;
    for (const int descriptor : passed)
        copies.emplace_back(require(fcntl(descriptor, F_DUPFD_CLOEXEC, end), "fcntl(F_DUPFD)"));
    std::vector<std::string> variables = clean_environment();
    std::vector<char*> environment;
    for (std::string& variable : variables) environment.push_back(variable.data());
    environment.push_back(nullptr);
    std::string name = "coevo-jit";
    std::string argument = worker_argument;
    const std::array<char*, 3> arguments{name.data(), argument.data(), nullptr};

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int target = worker_socket;
    for (const Descriptor& copy : copies)
        posix_spawn_file_actions_adddup2(&actions, copy.get(), target++);
    posix_spawn_file_actions_addclosefrom_np(&actions, end);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    sigset_t ignored_by_some_shells;
    sigemptyset(&ignored_by_some_shells);
    sigaddset(&ignored_by_some_shells, SIGCHLD);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored_by_some_shells);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);

    pid_t pid = 0;
    errno = posix_spawn(&pid, program.c_str(), &actions, &attributes, arguments.data(),
                        environment.data());
    const int result = errno == 0 ? pid : -1;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return require(result, "posix_spawn");
}

/// Shared memory counts as a file under `ulimit -f`.
std::size_t record_size() {
    rlimit files{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_FSIZE, &files);
    return std::clamp<std::size_t>(files.rlim_cur, Record::least_size, Record::default_size);
}

}  // namespace

WorkerProcess::WorkerProcess(std::filesystem::path program) try
    : program_(std::move(program)), memory_(record_size()) {
    start();
} catch (const sandbox::Unavailable& error) {
    throw OutsideError(std::string("cannot set up a worker: ") + error.what());
}

WorkerProcess::~WorkerProcess() {
    end();
}

void WorkerProcess::start() try {
    std::array<int, 2> ends{};
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    socket_ = Descriptor(ends[0]);
    const Descriptor their_socket(ends[1]);
    require(pipe2(ends.data(), O_CLOEXEC), "pipe2");
    const Descriptor their_lifeline(ends[0]);
    lifeline_ = Descriptor(ends[1]);
    pid_ = spawn(program_, {their_socket.get(), memory_.descriptor(), their_lifeline.get()});
} catch (const sandbox::Unavailable& error) {
    throw OutsideError(std::string("cannot start a worker: ") + error.what());
}

void WorkerProcess::end() {
    if (pid_ == 0) return;
    // Given a moment, the worker ends and collects its child, so that no orphan is left to others.
    shutdown(socket_.get(), SHUT_WR);
    kill(pid_, worker_interrupt);
    pollfd hangup{socket_.get(), POLLRDHUP, 0};
    poll(&hangup, 1, 500);
    kill(-pid_, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(pid_, nullptr, 0));
    pid_ = 0;
}

std::optional<Message> WorkerProcess::await_reply(const std::function<bool()>& should_stop) {
    bool stopping = false;
    while (!readable_within(socket_, 5)) {
        if (stopping || !should_stop()) continue;
        stopping = true;
        send_message(socket_.get(), Kind::stop, {});
    }
    return receive_message(socket_.get());
}

std::string WorkerProcess::ask(Kind kind, const std::string& body,
                               const std::function<bool()>& should_stop) {
    std::optional<Message> reply;
    // The kernel may pick a worker when memory runs out. That costs one more try, not the run.
    for (int attempt = 0; attempt < 2 && !reply; ++attempt) {
        if (pid_ == 0) start();
        try {
            memory_.clear();
            if (send_message(socket_.get(), kind, body)) reply = await_reply(should_stop);
        } catch (...) {
            end();
            throw;
        }
        if (!reply) end();
    }
    if (!reply) throw OutsideError("a worker process died twice in a row; try: coevo-jit doctor");
    if (reply->kind == Kind::input_error) throw InputError(reply->body);
    if (reply->kind != Kind::reply) throw OutsideError(reply->body);
    return std::move(reply->body);
}

CompileReply WorkerProcess::compile(const CompileRequest& request) {
    return wire::decode<CompileReply>(ask(Kind::compile, wire::encode(request), [] {
        throw_if_interrupted();
        return false;
    }));
}

RunReply WorkerProcess::run(Kind kind, const std::string& request,
                            const std::function<bool()>& should_stop) {
    return wire::decode<RunReply>(ask(kind, request, should_stop));
}

}  // namespace coevo::engine
