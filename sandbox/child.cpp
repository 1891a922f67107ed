#include "sandbox/child.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "sandbox/confinement.hpp"
#include "sandbox/filter.hpp"

namespace coevo::sandbox {
namespace {

/// A zeroed value that a forked child shares with its parent.
template <class Value>
class SharedValue {
public:
    SharedValue() { require(address_ == MAP_FAILED ? -1 : 0, "mmap"); }
    ~SharedValue() { munmap(address_, sizeof(Value)); }
    SharedValue(const SharedValue&) = delete;
    SharedValue& operator=(const SharedValue&) = delete;

    Value& operator*() const { return *static_cast<Value*>(address_); }

private:
    void* address_ =
        mmap(nullptr, sizeof(Value), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
};

struct Death {
    int status = 0;
    bool stopped = false;
    double cpu_seconds = 0;
};

bool has_ended(pid_t child) {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
}

Death await(pid_t child, int stop_on) {
    // Kernels before 5.3 have no descriptor for a process; there the wait looks every millisecond.
    const Descriptor process(static_cast<int>(syscall(SYS_pidfd_open, child, 0)));
    Death death;
    while (!death.stopped && !has_ended(child)) {
        std::array<pollfd, 2> events{{{stop_on, POLLIN, 0}, {process.get(), POLLIN, 0}}};
        poll(events.data(), events.size(), process.get() < 0 ? 1 : -1);
        death.stopped = events[0].revents != 0 && kill(child, SIGKILL) == 0;
    }
    rusage usage{};
    require(TEMP_FAILURE_RETRY(wait4(child, &death.status, 0, &usage)), "wait4");
    for (const timeval& time : {usage.ru_utime, usage.ru_stime})
        death.cpu_seconds += static_cast<double>(time.tv_sec) + 1e-6 * time.tv_usec;
    return death;
}

std::string tail_of(const Descriptor& file) {
    const off_t size = require(lseek(file.get(), 0, SEEK_END), "lseek");
    const off_t kept = std::min<off_t>(size, 4096);
    std::string text(static_cast<std::size_t>(kept), '\0');
    require(pread(file.get(), text.data(), text.size(), size - kept), "pread");
    return text;
}

std::string signal_name(int signal) {
    const char* name = sigabbrev_np(signal);
    return name ? std::string("SIG") + name : "an unknown signal";
}

Outcome judge(const Death& death, const LastWords& words, const Limits& limits) {
    const int signal = WIFSIGNALED(death.status) ? WTERMSIG(death.status) : words.signal;
    switch (signal) {
        case 0:
            return {words.returned ? Ending::returned : Ending::exited};
        case SIGKILL:
            if (death.stopped) return {Ending::stopped};
            return {death.cpu_seconds >= limits.cpu_seconds ? Ending::cpu_limit : Ending::killed};
        case SIGXCPU:
            return {Ending::cpu_limit};
        case SIGXFSZ:
            return {Ending::output_limit};
        case SIGABRT:
            return {Ending::aborted};
        case SIGSYS:
            return {Ending::forbidden_call,
                    words.signal == SIGSYS ? system_call_name(words.system_call) : "unknown"};
        default:
            if (words.stack_overflow) return {Ending::stack_overflow};
            return {Ending::crashed, signal_name(signal)};
    }
}

}  // namespace

Outcome run(const Job& job) {
    system_call_filter();  // Built here, so that every child finds it ready.
    // A file under RLIMIT_FSIZE stops a flood at the same byte every time, which a pipe would not.
    const Descriptor output(require(memfd_create("coevo-output", MFD_CLOEXEC), "memfd_create"));
    const SharedValue<SetupReport> shared_report;
    const SharedValue<LastWords> last_words;
    const pid_t parent = getpid();
    std::fflush(nullptr);
    const pid_t child = require(fork(), "fork");
    if (child == 0) live_confined(job, parent, output.get(), *shared_report, *last_words);

    const Death death = await(child, job.stop_on);
    Outcome outcome = judge(death, *last_words, job.limits);
    const SetupReport& report = *shared_report;
    if (!report.confined && outcome.ending != Ending::stopped && outcome.ending != Ending::killed) {
        const std::string failure =
            report.failure[0] ? report.failure.data() : "the child died before it was confined";
        if (!report.unprepared) throw Unavailable(failure);
        outcome = {Ending::unprepared, failure};
    }
    outcome.output = tail_of(output);
    outcome.cpu_seconds = death.cpu_seconds;
    return outcome;
}

}  // namespace coevo::sandbox
