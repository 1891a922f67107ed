#include "base/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>

#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"

namespace coevo {
namespace {

constexpr int cannot_execute = 126;
constexpr long pidfd_open_call = 434;  // Older C libraries have no name for it.

/// Puts a child's descriptors in place. All that can fail or allocate is done before the fork.
class DescriptorPlan {
public:
    explicit DescriptorPlan(const ChildSetup& setup) : inherits_(setup.inherits) {
        std::map<int, int> wanted = setup.descriptors;
        Descriptor null;
        if (!inherits_) {
            null.reset(require(open("/dev/null", O_RDWR | O_CLOEXEC), "open /dev/null"));
            for (int standard = 0; standard <= STDERR_FILENO; ++standard)
                wanted.try_emplace(standard, null.get());
        }
        if (!wanted.empty()) end_ = wanted.rbegin()->first + 1;
        // Copies above the targets, so that placing one cannot close another.
        for (const auto& [target, source] : wanted)
            copies_[target].reset(require(fcntl(source, F_DUPFD_CLOEXEC, end_), "fcntl(F_DUPFD)"));
    }

    void carry_out() const {
        for (const auto& [target, copy] : copies_) dup2(copy.get(), target);
        if (inherits_) return;
        for (int number = 0; number < end_; ++number)
            if (!copies_.contains(number)) close(number);
        close_from(end_);
    }

private:
    bool inherits_;
    int end_ = 0;
    std::map<int, Descriptor> copies_;
};

void reset_signals() {
    for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
}

/// Being noexcept, it keeps an exception from unwinding into the parent's frames.
[[noreturn]] void live(const std::function<void()>& life) noexcept {
    life();
    _exit(0);
}

std::vector<char*> pointers_to(const std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(),
                           [](const std::string& word) { return const_cast<char*>(word.c_str()); });
    return pointers;
}

}  // namespace

ChildProcess ChildProcess::fork(const std::function<void()>& life, const ChildSetup& setup) {
    const DescriptorPlan plan(setup);
    const pid_t parent = getpid();
    const pid_t pid = require(::fork(), "fork");
    // On both sides, so that the group exists whichever runs first.
    if (setup.own_group) setpgid(pid, pid);
    if (pid > 0) return {pid, setup.own_group};
    if (setup.dies_with_thread && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent))
        _exit(cannot_execute);
    if (!setup.inherits) reset_signals();
    plan.carry_out();
    live(life);
}

ChildProcess ChildProcess::spawn(const Executable& executable, const ChildSetup& setup) {
    const std::vector<char*> arguments = pointers_to(executable.arguments);
    std::vector<char*> variables;
    if (executable.environment) variables = pointers_to(*executable.environment);

    // A pipe that a successful exec closes, and that carries the errno of one that fails.
    auto [reading, writing] = make_pipe();
    int report = writing.get();
    for (const auto& [target, source] : setup.descriptors)
        if (target >= report || setup.descriptors.contains(report)) report = target + 1;
    ChildSetup reporting = setup;
    reporting.descriptors[report] = writing.get();
    const auto execute = [&] {
        fcntl(report, F_SETFD, FD_CLOEXEC);
        execve(executable.path.c_str(), arguments.data(),
               executable.environment ? variables.data() : environ);
        const int error = errno;
        write_all(report, {reinterpret_cast<const char*>(&error), sizeof error});
        _exit(cannot_execute);
    };
    ChildProcess child = fork(execute, reporting);
    writing.reset();
    int error = 0;
    if (TEMP_FAILURE_RETRY(read(reading.get(), &error, sizeof error)) > 0)
        fail_call("cannot start " + executable.path, error);
    return child;
}

ChildProcess::ChildProcess(ChildProcess&& other) noexcept
    : pid_(std::exchange(other.pid_, 0)), group_(other.group_) {}

void ChildProcess::send(int signal) const {
    if (pid_ > 0) kill(group_ ? -pid_ : pid_, signal);
}

std::optional<ChildExit> ChildProcess::ended() const {
    siginfo_t info{};
    // Where SIGCHLD is ignored, the kernel has collected the child and kept no status.
    if (pid_ == 0 ||
        waitid(P_PID, static_cast<id_t>(pid_), &info, WEXITED | WNOHANG | WNOWAIT) != 0)
        return ChildExit{};
    if (info.si_pid == 0) return std::nullopt;
    if (info.si_code == CLD_EXITED) return ChildExit{info.si_status};
    return ChildExit{128 + info.si_status, info.si_status};
}

std::optional<ChildExit> ChildProcess::wait(double seconds, int wake_on) const {
    // Kernels before 5.3 have no descriptor for a process; there the wait looks every millisecond.
    const Descriptor process(static_cast<int>(syscall(pidfd_open_call, pid_, 0)));
    const double longest_poll = process.get() < 0 ? 1 : 1e6;
    std::array<pollfd, 2> events{{{wake_on, POLLIN, 0}, {process.get(), POLLIN, 0}}};
    for (const Stopwatch waited;;) {
        const std::optional<ChildExit> exit = ended();
        const double milliseconds = std::ceil(1000 * (seconds - waited.seconds()));
        if (exit || events[0].revents != 0 || milliseconds <= 0) return exit;
        poll(events.data(), events.size(), static_cast<int>(std::min(milliseconds, longest_poll)));
    }
}

ChildExit ChildProcess::reap() {
    if (pid_ == 0) return {};
    send(SIGKILL);
    const pid_t pid = std::exchange(pid_, 0);
    int status = 0;
    rusage usage{};
    TEMP_FAILURE_RETRY(wait4(pid, &status, 0, &usage));
    ChildExit exit{WEXITSTATUS(status)};
    if (WIFSIGNALED(status)) exit = {128 + WTERMSIG(status), WTERMSIG(status)};
    for (const timeval& time : {usage.ru_utime, usage.ru_stime})
        exit.cpu_seconds +=
            static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    return exit;
}

}  // namespace coevo
