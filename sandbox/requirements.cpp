#include "sandbox/requirements.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <system_error>

#include "base/child_process.hpp"

namespace coevo::sandbox {
namespace {

/// As a system call: negative on failure, with errno set.
using Probe = long (*)();

struct Requirement {
    const char* facility;
    const char* call;
    Probe probe;
    const char* remedy;
};

constexpr const char* allow_it = "allow the call in the container's seccomp or AppArmor profile";

long open_proc() {
    return access("/proc/self/exe", X_OK) < 0 ? -1 : open("/proc/self/statm", O_RDONLY);
}

long make_socket_pair() {
    std::array<int, 2> ends{};
    return socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
}

long make_code() {
    void* const page =
        mmap(nullptr, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return page == MAP_FAILED ? -1 : mprotect(page, 4096, PROT_READ | PROT_EXEC);
}

long set_limits() {
    for (const auto resource : {RLIMIT_CPU, RLIMIT_AS, RLIMIT_STACK, RLIMIT_FSIZE, RLIMIT_CORE}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) < 0 || setrlimit(resource, &limit) < 0) return -1;
    }
    return 0;
}

long give_up_privileges() {
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

/// Some emulated kernels accept a filter and ignore it, so this sees one stop a call.
long trap_a_call() {
    std::array<sock_filter, 4> filter{
        {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
         BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_getppid, 0, 1),
         BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
         BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)}};
    const sock_fprog program{filter.size(), filter.data()};
    give_up_privileges();
    if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) < 0) return -1;
    std::signal(SIGSYS, [](int) { _exit(0); });
    syscall(SYS_getppid);
    errno = ENOTSUP;
    return -1;
}

constexpr Requirement requirements[] = {
    {"/proc", "reading /proc/self", open_proc, "mount /proc in the container or chroot"},
    {"files in memory", "memfd_create", []() -> long { return memfd_create("probe", 0); },
     allow_it},
    {"local sockets", "socketpair", make_socket_pair, allow_it},
    {"executable memory", "mprotect(PROT_EXEC)", make_code,
     "lift MemoryDenyWriteExecute, SELinux's deny_execmem or the like for this program"},
    {"resource limits", "setrlimit", set_limits, allow_it},
    {"ending with the parent", "prctl(PR_SET_PDEATHSIG)",
     []() -> long { return prctl(PR_SET_PDEATHSIG, SIGKILL); }, allow_it},
    {"hiding memory", "prctl(PR_SET_DUMPABLE)", []() -> long { return prctl(PR_SET_DUMPABLE, 0); },
     allow_it},
    {"giving up privileges", "prctl(PR_SET_NO_NEW_PRIVS)", give_up_privileges, allow_it},
    {"seccomp filters", "prctl(PR_SET_SECCOMP)", trap_a_call,
     "allow the call in the container's profile. Where the kernel is emulated, as under gVisor, "
     "qemu-user, Rosetta or WSL 1, use a real one: the runc runtime, an x86-64 virtual machine "
     "or WSL 2"}};

/// Why the probe failed; empty if it did not.
std::string failure_of(const Requirement& requirement) {
    constexpr double patience = 60;
    const ChildProcess child =
        ChildProcess::fork([&] { _exit(requirement.probe() < 0 ? errno : 0); }, {.inherits = true});
    const std::optional<ChildExit> end = child.wait(patience);
    if (!end) return "no answer";
    if (end->signal != 0) return fmt::format("the process was killed by signal {}", end->signal);
    return end->code == 0 ? "" : std::generic_category().message(end->code);
}

}  // namespace

std::vector<Lack> unmet_requirements() {
    std::vector<Lack> lacks;
    for (const Requirement& requirement : requirements)
        if (const std::string failure = failure_of(requirement); !failure.empty())
            lacks.push_back({requirement.facility, fmt::format("{}: {}", requirement.call, failure),
                             requirement.remedy});
    return lacks;
}

}  // namespace coevo::sandbox
