#include "sandbox/filter.hpp"

#include <linux/futex.h>
#include <seccomp.h>
#include <sys/mman.h>

#include <cstdlib>
#include <initializer_list>
#include <memory>

#include "base/descriptor.hpp"
#include "base/machine_failure.hpp"

namespace coevo::sandbox {
namespace {

/// libseccomp returns the error instead of setting errno.
void require_seccomp(int result, const char* call) {
    errno = -result;
    require(result, call);
}

scmp_arg_cmp equals(unsigned argument, scmp_datum_t value) {
    return {argument, SCMP_CMP_EQ, value, 0};
}

scmp_arg_cmp masked(unsigned argument, scmp_datum_t mask, scmp_datum_t value) {
    return {argument, SCMP_CMP_MASKED_EQ, mask, value};
}

class Rules {
public:
    Rules() { require(context_ ? 0 : -1, "seccomp_init"); }

    void allow(int call, std::initializer_list<scmp_arg_cmp> conditions = {}) {
        add(SCMP_ACT_ALLOW, call, conditions);
    }
    void fail(int call, int error, std::initializer_list<scmp_arg_cmp> conditions = {}) {
        add(SCMP_ACT_ERRNO(error), call, conditions);
    }

    std::vector<sock_filter> compile() const {
        const Descriptor file(require(memfd_create("filter", MFD_CLOEXEC), "memfd_create"));
        require_seccomp(seccomp_export_bpf(context_.get(), file.get()), "seccomp_export_bpf");
        const auto size =
            static_cast<std::size_t>(require(lseek(file.get(), 0, SEEK_END), "lseek"));
        std::vector<sock_filter> program(size / sizeof(sock_filter));
        require(pread(file.get(), program.data(), size, 0), "pread");
        return program;
    }

private:
    void add(std::uint32_t action, int call, std::initializer_list<scmp_arg_cmp> conditions) {
        require_seccomp(
            seccomp_rule_add_array(context_.get(), action, call,
                                   static_cast<unsigned>(conditions.size()), conditions.begin()),
            "seccomp_rule_add");
    }

    std::unique_ptr<void, decltype(&seccomp_release)> context_{seccomp_init(SCMP_ACT_TRAP),
                                                               seccomp_release};
};

// No allowed call can block, so a limit on CPU time also bounds the wait for a child.
std::vector<sock_filter> build_filter() {
    Rules rules;
    // Private memory only, and no new code.
    rules.allow(SCMP_SYS(mmap),
                {masked(2, PROT_EXEC, 0),
                 masked(3, MAP_ANONYMOUS | MAP_SHARED | MAP_HUGETLB, MAP_ANONYMOUS)});
    rules.allow(SCMP_SYS(mprotect), {masked(2, PROT_EXEC, 0)});
    for (const int advice : {MADV_DONTNEED, MADV_HUGEPAGE, MADV_NOHUGEPAGE, MADV_DONTDUMP})
        rules.allow(SCMP_SYS(madvise), {equals(2, advice)});
    for (const int call : {SCMP_SYS(brk), SCMP_SYS(munmap), SCMP_SYS(mremap)}) rules.allow(call);

    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
        rules.allow(SCMP_SYS(write), {equals(0, stream)});
        rules.allow(SCMP_SYS(writev), {equals(0, stream)});
    }
    rules.fail(SCMP_SYS(read), EBADF, {equals(0, STDIN_FILENO)});

    // One-time initialisation in the C++ runtime wakes waiters, though there never are any.
    rules.allow(SCMP_SYS(futex), {equals(1, FUTEX_WAKE_PRIVATE)});
    rules.allow(SCMP_SYS(futex), {equals(1, FUTEX_WAKE)});
    rules.allow(SCMP_SYS(getrusage));
    rules.allow(SCMP_SYS(sysinfo));  // qsort asks how much memory there is.
    for (const int call : {SCMP_SYS(clock_gettime), SCMP_SYS(gettimeofday), SCMP_SYS(time),
                           SCMP_SYS(getpid), SCMP_SYS(gettid), SCMP_SYS(rt_sigprocmask),
                           SCMP_SYS(rt_sigreturn), SCMP_SYS(exit), SCMP_SYS(exit_group)})
        rules.allow(call);
    // The allocator asks these when it grows or shrinks, and does without an answer.
    for (const int call : {SCMP_SYS(getrandom), SCMP_SYS(sched_getaffinity)})
        rules.fail(call, ENOSYS);
#ifdef COEVO_SANITIZE
    rules.allow(SCMP_SYS(sigaltstack));
    rules.allow(SCMP_SYS(sched_yield));
    rules.fail(SCMP_SYS(ioctl), ENOTTY);
#endif
    return rules.compile();
}

}  // namespace

const std::vector<sock_filter>& system_call_filter() {
    static const std::vector<sock_filter> program = build_filter();
    return program;
}

std::string system_call_name(int number) {
    const std::unique_ptr<char, decltype(&std::free)> name(
        seccomp_syscall_resolve_num_arch(SCMP_ARCH_NATIVE, number), std::free);
    return name ? name.get() : "number " + std::to_string(number);
}

}  // namespace coevo::sandbox
