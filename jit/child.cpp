#include <llvm/Support/ErrorHandling.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <new>

#include "base/child_process.hpp"
#include "base/codec.hpp"
#include "base/machine_failure.hpp"
#include "jit/job.hpp"

namespace coevo::jit {
namespace {

constexpr rlim_t memory_allowance = rlim_t{3} << 29;
constexpr int answer_descriptor = 3;
constexpr int out_of_memory_code = 12;
/// Starts the answer, before the work does.
constexpr std::string_view ready = "+";

/// What the compiler's own crash or limit raises.
constexpr int own_signals[] = {SIGXCPU, SIGSEGV, SIGABRT, SIGILL, SIGTRAP, SIGFPE};

/// Never raises a limit, so it cannot fail.
void lower_limit(int resource, rlim_t value) {
    rlimit limit{};
    ::getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, value);
    ::setrlimit(resource, &limit);
}

/// A signal that another process sent must not pass for a crash, so it is ignored.
void on_own_signal(int signal, siginfo_t* info, void* /*context*/) {
    if (sent_from_outside(*info)) return;
    if (signal != SIGXCPU && errno == ENOMEM) ::_exit(out_of_memory_code);
    std::signal(signal, SIG_DFL);
    ::raise(signal);
}

void confine(int cpu_seconds) {
    struct sigaction action{};
    action.sa_sigaction = on_own_signal;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    for (const int signal : own_signals) ::sigaction(signal, &action, nullptr);
    std::signal(SIGXFSZ, SIG_IGN);
    std::set_new_handler([] { ::_exit(out_of_memory_code); });
    llvm::install_bad_alloc_error_handler(
        [](void*, const char*, bool) { ::_exit(out_of_memory_code); });
    ::clearenv();  // CPATH and its like would change the code.

    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    if (pages > 0) lower_limit(RLIMIT_AS, pages * ::getpagesize() + memory_allowance);
    lower_limit(RLIMIT_CPU, cpu_seconds);
    lower_limit(RLIMIT_CORE, 0);
    errno = 0;
}

std::string read_to_end(int descriptor, const StopToken& stop) {
    std::string bytes;
    char block[1 << 16];
    while (true) {
        stop.throw_if_requested();
        if (!readable_within(descriptor, 50)) continue;
        const ssize_t count =
            require(TEMP_FAILURE_RETRY(::read(descriptor, block, sizeof block)), "read");
        if (count == 0) return bytes;
        bytes.append(block, static_cast<std::size_t>(count));
    }
}

/// The work is to blame for a death only if it had begun, and was given all that it is allowed.
JobResult judge_death(const ChildExit& exit, bool began, int cpu_seconds) {
    const bool own_signal = began && std::ranges::count(own_signals, exit.signal) > 0;
    if (exit.signal == SIGXCPU && exit.cpu_seconds > cpu_seconds - 0.5)
        return {.stage = "crash", .repeatable = false};
    if (exit.signal == SIGXCPU || (exit.signal != 0 && !own_signal))
        throw MachineFailure(describe_kill("the compiler", exit.signal));
    if (!began || (exit.code == out_of_memory_code && !memory_available(memory_allowance)))
        throw MachineFailure("the compiler ran out of memory: " + memory_advice());
    return {"crash"};
}

JobResult run_once(const std::function<JobResult()>& work, int cpu_seconds, const StopToken& stop) {
    auto [reading, writing] = make_pipe();
    const auto serve = [&] {
        confine(cpu_seconds);
        write_all(answer_descriptor, ready);
        write_all(answer_descriptor, codec::encode(work()));
    };
    ChildProcess child = ChildProcess::fork(
        serve, {.descriptors = {{answer_descriptor, writing.get()}}, .dies_with_thread = true});
    writing.reset();

    const std::string bytes = read_to_end(reading.get(), stop);
    while (!child.wait(0.05)) stop.throw_if_requested();
    const ChildExit exit = child.reap();
    JobResult result;
    if (bytes.empty() ||
        !codec::decode_into(std::string_view(bytes).substr(ready.size()), result)) {
        stop.throw_if_requested();
        return judge_death(exit, !bytes.empty(), cpu_seconds);
    }
    if (result.stage == "machine") throw MachineFailure(result.payload);
    return result;
}

}  // namespace

JobResult run_in_child(const std::function<JobResult()>& work, int cpu_seconds,
                       const StopToken& stop) {
    JobResult result;
    retry(stop, [&] { result = run_once(work, cpu_seconds, stop); });
    return result;
}

}  // namespace coevo::jit
