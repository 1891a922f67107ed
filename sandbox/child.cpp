#include "sandbox/child.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <limits>
#include <utility>

#include "base/child_process.hpp"
#include "base/machine_failure.hpp"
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

struct Death : ChildExit {
    bool stopped = false;
};

/// Until the child ends or is to be stopped.
void hold_when_asked(const ChildProcess& child, const Job& job) {
    bool held = false;
    while (!child.wait(held ? 0.001 : 0.004, job.stop_on) && !readable_within(job.stop_on, 0)) {
        const bool was_held = std::exchange(held, job.hold());
        // Stopping is repeated, as a batch system may continue every process of a job.
        if (held || was_held) child.send(held ? SIGSTOP : SIGCONT);
    }
}

Death await(ChildProcess child, const Job& job) {
    if (job.hold) hold_when_asked(child, job);
    const bool stopped = !child.wait(std::numeric_limits<double>::infinity(), job.stop_on);
    return {child.reap(), stopped};
}

std::string tail_of(const Descriptor& file) {
    const off_t size = require(lseek(file.get(), 0, SEEK_END), "lseek");
    const off_t kept = std::min<off_t>(size, 4096);
    std::string text(static_cast<std::size_t>(kept), '\0');
    require(pread(file.get(), text.data(), text.size(), size - kept), "pread");
    return text;
}

/// Only the kernel's word counts here: a child can neither send a signal nor fake its death by one.
bool killed_from_outside(const Death& death, const Limits& limits) {
    if (death.signal == SIGKILL) return !death.stopped && death.cpu_seconds < limits.cpu_seconds;
    return death.signal != 0 && std::ranges::count(fatal_signals, death.signal) == 0;
}

ChildResult judge(const Death& death, const EndReport& end) {
    const int signal = death.signal != 0 ? death.signal : end.signal;
    switch (signal) {
        case 0:
            return {end.returned ? Ending::returned : Ending::exited};
        case SIGKILL:
            return {death.stopped ? Ending::stopped : Ending::cpu_limit};
        case SIGXCPU:
            return {Ending::cpu_limit};
        case SIGXFSZ:
            return {Ending::output_limit};
        case SIGABRT:
            return {Ending::aborted};
        case SIGSYS:
            return {Ending::forbidden_call,
                    end.signal == SIGSYS ? system_call_name(end.system_call) : "unknown"};
        default:
            if (end.stack_overflow) return {Ending::stack_overflow};
            return {Ending::crashed, signal_name(signal)};
    }
}

bool hard_limit_below(__rlimit_resource resource, rlim_t wanted) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_max < wanted;
}

/// A child is to blame for running out of something only if it could have had its whole allowance.
void require_allowance(Ending ending, const EndReport& end, const Limits& limits) {
    const bool overflow = ending == Ending::stack_overflow;
    if ((end.lacked_memory && !memory_available(limits.memory_bytes + limits.stack_bytes)) ||
        (overflow && !memory_available(limits.stack_bytes)))
        throw MachineFailure("a child process ran out of memory: " + memory_advice());
    if (overflow && hard_limit_below(RLIMIT_STACK, limits.stack_bytes))
        throw MachineFailure("a child process overflowed a stack that ulimit -s keeps below " +
                             std::to_string(limits.stack_bytes >> 10) + "; raise the limit");
    if (ending == Ending::output_limit && hard_limit_below(RLIMIT_FSIZE, limits.output_bytes))
        fail_call("the output of a child process", EFBIG);
}

/// For a child that ended before it was confined, and so before any untrusted code ran.
ChildResult judge_setup(const SetupReport& report) {
    const std::string failure = report.failure.data();
    if (report.shortage)
        throw MachineFailure("cannot set up a child process: " + failure +
                             (report.unprepared ? ": " + memory_advice() : ""));
    if (failure.empty())
        throw MachineFailure(
            "a child process died before it was confined" +
            (memory_is_limited() ? ": " + memory_advice() : "; try: coevo-jit doctor"));
    if (report.unprepared) return {Ending::unprepared, failure};
    throw OutsideError("the sandbox is unavailable, and operators never run without it: " +
                       failure + "; coevo-jit doctor says what is missing");
}

}  // namespace

ChildResult run(const Job& job) {
    system_call_filter();  // Built here, so that every child finds it ready.
    // A file under RLIMIT_FSIZE stops a flood at the same byte every time, which a pipe would not.
    const Descriptor output(require(memfd_create("coevo-output", MFD_CLOEXEC), "memfd_create"));
    const SharedValue<SetupReport> setup;
    const SharedValue<EndReport> end;
    std::fflush(nullptr);
    const ChildSetup streams{
        .descriptors = {{STDOUT_FILENO, output.get()}, {STDERR_FILENO, output.get()}},
        .inherits = true,
        .dies_with_thread = true};
    const Death death =
        await(ChildProcess::fork([&] { live_confined(job, *setup, *end); }, streams), job);

    if (killed_from_outside(death, job.limits))
        throw MachineFailure(describe_kill("a child process", death.signal));
    ChildResult result = judge(death, *end);
    if (!(*setup).confined && !death.stopped) result = judge_setup(*setup);
    if (!death.stopped) require_allowance(result.ending, *end, job.limits);
    result.output = tail_of(output);
    result.cpu_seconds = death.cpu_seconds;
    return result;
}

}  // namespace coevo::sandbox
