#include "base/machine_failure.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <new>
#include <optional>
#include <system_error>
#include <thread>

#include "base/stopwatch.hpp"

namespace coevo {
namespace {

std::optional<rlim_t> limit_on(int resource) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
    return limit.rlim_cur;
}

std::string process_advice() {
    const std::optional<rlim_t> limit = limit_on(RLIMIT_NPROC);
    return fmt::format(
        "no further process or thread may start (ulimit -u is {}, and a container or batch system "
        "may set its own limit); raise the limit or lower --jobs",
        limit ? std::to_string(*limit) : "unlimited");
}

std::string advice_on(int error) {
    switch (error) {
        case EAGAIN:
            return process_advice();
        case ENOMEM:
        case ENOBUFS:
            return memory_advice();
        case EMFILE:
            return fmt::format(
                "open files are limited (ulimit -n is {}); raise the limit or lower --jobs",
                limit_on(RLIMIT_NOFILE).value_or(0));
        case ENFILE:
            return "the machine has too many open files; end other programs or raise fs.file-max";
        case EFBIG:
            return "the size of files is limited; raise ulimit -f";
        case ENOSPC:
        case EDQUOT:
            return "free some space";
        default:
            return "";
    }
}

}  // namespace

bool is_shortage(int error) {
    return !advice_on(error).empty();
}

std::string describe_failure(const std::string& call, int error) {
    const std::string advice = advice_on(error);
    return call + ": " + std::generic_category().message(error) + (advice.empty() ? "" : ": ") +
           advice;
}

void fail_call(const std::string& call, int error) {
    if (is_shortage(error)) throw MachineFailure(describe_failure(call, error));
    throw OutsideError(describe_failure(call, error));
}

bool memory_is_limited() {
    return limit_on(RLIMIT_AS) || limit_on(RLIMIT_DATA);
}

bool memory_available(std::size_t bytes) {
    // In pieces, as the kernel refuses one mapping that is larger than the machine.
    const std::size_t piece = std::min(bytes, std::size_t{256} << 20);
    if (piece == 0) return true;
    void* address = mmap(nullptr, piece, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (address == MAP_FAILED) return false;
    const bool available = memory_available(bytes - piece);
    munmap(address, piece);
    return available;
}

std::string memory_advice() {
    for (const auto& [resource, flag] : {std::pair(RLIMIT_AS, 'v'), std::pair(RLIMIT_DATA, 'd')})
        if (const std::optional<rlim_t> limit = limit_on(resource))
            return fmt::format(
                "each process's memory is limited (ulimit -{} is {}); raise the limit", flag,
                *limit >> 10);
    return "the machine is short of memory; free some or lower --jobs";
}

std::string signal_name(int signal) {
    static constexpr std::array names{
        "HUP",  "INT",  "QUIT", "ILL",    "TRAP",   "ABRT",  "BUS",  "FPE",  "KILL", "USR1", "SEGV",
        "USR2", "PIPE", "ALRM", "TERM",   "STKFLT", "CHLD",  "CONT", "STOP", "TSTP", "TTIN", "TTOU",
        "URG",  "XCPU", "XFSZ", "VTALRM", "PROF",   "WINCH", "IO",   "PWR",  "SYS"};
    static_assert(names.size() == SIGSYS);
    if (signal < 1 || signal > SIGSYS) return "an unknown signal";
    return std::string("SIG") + names[signal - 1];
}

bool sent_from_outside(const siginfo_t& info) {
    return info.si_code <= SI_USER && info.si_pid != getpid();
}

std::string describe_kill(const std::string& who, int signal) {
    std::string killed = fmt::format("{} was killed from outside ({})", who, signal_name(signal));
    const std::optional<rlim_t> seconds = limit_on(RLIMIT_CPU);
    if (seconds && (signal == SIGKILL || signal == SIGXCPU))
        return fmt::format(
            "{}: each process's CPU time is limited (ulimit -t is {}); raise the limit", killed,
            *seconds);
    if (signal != SIGKILL) return killed;
    return killed + ", as the kernel does when memory runs out; free some memory or lower --jobs";
}

std::string explain(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error)) return "out of memory: " + memory_advice();
    const auto* failure = dynamic_cast<const std::system_error*>(&error);
    if (!failure || failure->code() != std::errc::resource_unavailable_try_again)
        return error.what();
    // A thread needs memory for its stack, and lacking that it fails in the same way.
    return describe_failure("pthread_create", EAGAIN) +
           (memory_is_limited() ? ". Or else: " + memory_advice() : "");
}

void retry(const StopToken& stop, const std::function<void()>& work) {
    constexpr int tries = 5;
    double pause = 0.02;
    for (int tried = 1;; ++tried, pause *= 4) {
        try {
            return work();
        } catch (const MachineFailure& failure) {
            if (tried == tries)
                throw OutsideError(fmt::format("{} (tried {} times)", failure.what(), tries));
        }
        for (const Stopwatch paused; paused.seconds() < pause;) {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            // One short pause is no reason to lose what an interrupted command still has to do.
            if (tried > 1) stop.throw_if_requested();
        }
    }
}

}  // namespace coevo
