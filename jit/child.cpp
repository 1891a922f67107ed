#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/interrupt.hpp"
#include "jit/fields.hpp"
#include "jit/job.hpp"

namespace coevo::jit {
namespace {

constexpr rlim_t memory_allowance = rlim_t{3} << 29;
constexpr int answer_descriptor = 3;

[[noreturn]] void fail(const std::string& call) {
    throw OutsideError("cannot start the compiler: " + call + ": " + std::strerror(errno));
}

/// Never raises a limit, so it cannot fail.
void lower_limit(int resource, rlim_t value) {
    rlimit limit{};
    ::getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, value);
    ::setrlimit(resource, &limit);
}

void confine(int cpu_seconds, int answer, pid_t parent) noexcept {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (::getppid() != parent) ::_exit(1);
    sigset_t none;
    ::sigemptyset(&none);
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
    for (const int number : {SIGXCPU, SIGSEGV, SIGABRT, SIGILL}) std::signal(number, SIG_DFL);

    ::dup2(answer, answer_descriptor);
    ::closefrom(answer_descriptor + 1);
    const int null = ::open("/dev/null", O_RDWR);
    for (int standard = 0; standard < answer_descriptor; ++standard) ::dup2(null, standard);
    ::clearenv();  // CPATH and its like would change the code.

    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    if (pages > 0) lower_limit(RLIMIT_AS, pages * ::getpagesize() + memory_allowance);
    lower_limit(RLIMIT_CPU, cpu_seconds);
    lower_limit(RLIMIT_CORE, 0);
}

/// An exception ends the child here, before it can unwind into the parent's frames.
[[noreturn]] void serve(const std::function<Outcome()>& work) noexcept {
    const Outcome outcome = work();
    std::string bytes;
    put_field(bytes, outcome.stage);
    put_field(bytes, outcome.payload);
    put_field(bytes, outcome.fingerprint);
    for (const std::string& file : outcome.files_read) put_field(bytes, file);
    for (std::string_view rest = bytes; !rest.empty();) {
        const ssize_t count = ::write(answer_descriptor, rest.data(), rest.size());
        if (count < 0 && errno != EINTR) ::_exit(1);
        if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
    }
    ::_exit(0);
}

class Child {
public:
    explicit Child(pid_t id) : id_(id) {}
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() {
        if (id_ == 0) return;
        ::kill(id_, SIGKILL);
        wait();
    }

    int wait() {
        int status = 0;
        while (::waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
        id_ = 0;
        return status;
    }

private:
    pid_t id_;
};

std::string read_to_end(int descriptor) {
    std::string bytes;
    char block[1 << 16];
    for (;;) {
        throw_if_interrupted();
        pollfd readable{descriptor, POLLIN, 0};
        if (::poll(&readable, 1, 50) <= 0) continue;
        const ssize_t count = ::read(descriptor, block, sizeof block);
        if (count == 0) return bytes;
        if (count > 0) bytes.append(block, static_cast<std::size_t>(count));
        if (count < 0 && errno != EINTR) fail("read");
    }
}

}  // namespace

std::optional<Outcome> run_in_child(const std::function<Outcome()>& work, int cpu_seconds) {
    int ends[2];
    if (::pipe2(ends, O_CLOEXEC) != 0) fail("pipe");
    const Descriptor reading(ends[0]);
    Descriptor writing(ends[1]);
    const pid_t parent = ::getpid();
    const pid_t id = ::fork();
    if (id < 0) fail("fork");
    if (id == 0) {
        confine(cpu_seconds, writing.get(), parent);
        serve(work);
    }
    Child child(id);
    writing.reset();

    const std::string bytes = read_to_end(reading.get());
    const int status = child.wait();
    if (status != 0) {
        throw_if_interrupted();
        return std::nullopt;
    }
    std::string_view rest = bytes;
    Outcome outcome;
    outcome.stage = take_field(rest);
    outcome.payload = take_field(rest);
    outcome.fingerprint = take_field(rest);
    while (!rest.empty()) outcome.files_read.emplace_back(take_field(rest));
    return outcome;
}

}  // namespace coevo::jit
