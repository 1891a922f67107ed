#include "sandbox/confinement.hpp"

#include <fcntl.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <ucontext.h>

#include <algorithm>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

#include "base/descriptor.hpp"
#include "base/machine_failure.hpp"
#include "sandbox/filter.hpp"

namespace coevo::sandbox {
namespace {

// Signal handlers need this; only a child sets it.
EndReport* end_report_of_child = nullptr;

[[noreturn]] void exit_now() {
    while (true) syscall(SYS_exit_group, 0);
}

/// The stack pointer has left mapped memory, or lies just above the faulting address. This holds
/// for whichever stack the confined function has moved to.
bool overflowed_stack(const siginfo_t& info, const mcontext_t& machine) {
    constexpr std::uintptr_t reach = 1 << 16;
    const auto address = reinterpret_cast<std::uintptr_t>(info.si_addr);
    const auto pointer = static_cast<std::uintptr_t>(machine.gregs[REG_RSP]);
    if (info.si_code == SI_KERNEL) return false;
    if (address < pointer && address + reach > pointer) return true;
    return madvise(reinterpret_cast<void*>(pointer & ~std::uintptr_t{4095}), 1, MADV_DONTDUMP) != 0;
}

/// Before a call that does not return, ASan would look up the stack in /proc, which is forbidden.
[[gnu::no_sanitize_address]] void on_fatal_signal(int signal, siginfo_t* info, void* context) {
    if (sent_from_outside(*info)) return;  // It must not pass for the operator's crash.
    const mcontext_t& machine = static_cast<ucontext_t*>(context)->uc_mcontext;
    EndReport& end = *end_report_of_child;
    end.signal = signal;
    end.lacked_memory = errno == ENOMEM;
    if (signal == SIGSEGV) end.stack_overflow = overflowed_stack(*info, machine);
    if (signal == SIGSYS) {
        end.system_call = info->si_syscall;
        // This is how abort() raises its signal, and the filter lets no signal be sent.
        if (info->si_syscall == SYS_tgkill && machine.gregs[REG_RDX] == SIGABRT)
            end.signal = SIGABRT;
    }
    exit_now();
}

void catch_fatal_signals() {
    static std::array<char, 1 << 17> handler_stack;
    const stack_t stack{handler_stack.data(), 0, handler_stack.size()};
    require(sigaltstack(&stack, nullptr), "sigaltstack");
    struct sigaction action{};
    action.sa_sigaction = on_fatal_signal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART;
    sigfillset(&action.sa_mask);
    for (const int signal : fatal_signals)
        require(sigaction(signal, &action, nullptr), "sigaction");
    sigset_t none;
    sigemptyset(&none);
    require(sigprocmask(SIG_SETMASK, &none, nullptr), "sigprocmask");
}

void buffer_streams() {
    // With a buffer of its own, stdio has no need to ask what kind of file it writes to.
    static std::array<char, 4096> buffer;
    static std::array<char, 16> input_buffer;
    std::setvbuf(stdout, buffer.data(), _IOFBF, buffer.size());
    std::setvbuf(stdin, input_buffer.data(), _IOFBF, input_buffer.size());
}

std::size_t mapped_bytes() {
    const Descriptor file(require(open("/proc/self/statm", O_RDONLY), "open /proc/self/statm"));
    std::array<char, 64> text{};
    require(read(file.get(), text.data(), text.size() - 1), "read /proc/self/statm");
    return std::strtoull(text.data(), nullptr, 10) * static_cast<std::size_t>(getpagesize());
}

/// A tighter limit that the user has set stays.
void limit(__rlimit_resource resource, rlim_t soft, rlim_t hard, const char* call) {
    rlimit current{};
    require(getrlimit(resource, &current), call);
    const rlimit wanted{std::min(soft, current.rlim_max), std::min(hard, current.rlim_max)};
    require(setrlimit(resource, &wanted), call);
}

void apply(const Limits& limits, std::size_t mapped) {
    const auto seconds = static_cast<rlim_t>(limits.cpu_seconds);
    // Counting from what is mapped leaves room for the libraries and a sanitizer's shadow memory.
    const rlim_t memory = mapped + limits.memory_bytes + limits.stack_bytes;
    limit(RLIMIT_CPU, seconds, seconds + 1, "setrlimit(RLIMIT_CPU)");
    limit(RLIMIT_AS, memory, memory, "setrlimit(RLIMIT_AS)");
    limit(RLIMIT_STACK, limits.stack_bytes, limits.stack_bytes, "setrlimit(RLIMIT_STACK)");
    limit(RLIMIT_FSIZE, limits.output_bytes, limits.output_bytes, "setrlimit(RLIMIT_FSIZE)");
    limit(RLIMIT_CORE, 0, 0, "setrlimit(RLIMIT_CORE)");
}

void install_filter() {
    const std::vector<sock_filter>& filter = system_call_filter();
    const sock_fprog program{static_cast<unsigned short>(filter.size()),
                             const_cast<sock_filter*>(filter.data())};
    require(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), "prctl(PR_SET_SECCOMP)");
    // An emulated kernel may accept a filter and ignore it. Only the filter answers this so.
    if (syscall(SYS_sched_getaffinity, 0, 0, nullptr) >= 0 || errno != ENOSYS)
        throw std::runtime_error("the kernel accepted a seccomp filter and does not apply it");
}

void confine(const Limits& limits) {
    const std::size_t mapped = mapped_bytes();
    close(STDIN_FILENO);
    close_from(STDERR_FILENO + 1);
    catch_fatal_signals();
    apply(limits, mapped);
    require(prctl(PR_SET_DUMPABLE, 0), "prctl(PR_SET_DUMPABLE)");
    require(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), "prctl(PR_SET_NO_NEW_PRIVS)");
    install_filter();
}

/// Being noexcept, it keeps an exception from unwinding into the parent's code.
void run_to_the_end(const Job& job) noexcept {
    job.confined();
}

}  // namespace

void live_confined(const Job& job, SetupReport& report, EndReport& end_report) {
    end_report_of_child = &end_report;
    try {
        buffer_streams();
        errno = 0;
        report.unprepared = 1;
        if (job.prepare) job.prepare();
        report.unprepared = 0;
        confine(job.limits);
        report.confined = 1;
        if (munmap(&report, sizeof report) != 0) exit_now();
    } catch (const std::exception& error) {
        report.shortage = errno == ENOMEM || dynamic_cast<const MachineFailure*>(&error);
        std::string_view(error.what()).copy(report.failure.data(), report.failure.size() - 1);
        exit_now();
    }
    errno = 0;
    run_to_the_end(job);
    leave();
}

void leave() {
    end_report_of_child->lacked_memory = errno == ENOMEM;
    std::fflush(stdout);
    end_report_of_child->returned = 1;
    exit_now();
}

}  // namespace coevo::sandbox
