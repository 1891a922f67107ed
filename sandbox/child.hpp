#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace coevo::sandbox {

struct Limits {
    int cpu_seconds = 10;
    std::size_t memory_bytes = std::size_t{1} << 30;  ///< On top of what is mapped when confined.
    std::size_t stack_bytes = std::size_t{64} << 20;
    std::size_t output_bytes = std::size_t{1} << 20;  ///< Standard output and error together.
};

enum class Ending {
    returned,        ///< The function ran to its end or called leave().
    exited,          ///< It called exit.
    aborted,         ///< It called abort, or let an exception escape.
    crashed,         ///< `detail` names the signal.
    stack_overflow,  ///< Over Limits::stack_bytes.
    cpu_limit,       ///< Over Limits::cpu_seconds.
    output_limit,    ///< Over Limits::output_bytes.
    forbidden_call,  ///< `detail` names the system call, which was not executed.
    stopped,         ///< The caller stopped it.
    unprepared,      ///< `prepare` threw; `detail` is its message.
};

/// How a child ended. A hostile child can pose as any ending; only `cpu_seconds` is beyond it.
struct ChildResult {
    Ending ending = Ending::returned;
    std::string detail;
    std::string output;  ///< The last few kilobytes that it printed.
    double cpu_seconds = 0;
};

struct Job {
    /// Trusted work in the child before it is confined. May be empty.
    std::function<void()> prepare;
    /// Runs confined: it can compute, allocate, read clocks, print and write to a Channel.
    std::function<void()> confined;
    Limits limits;
    /// The child is stopped as soon as this descriptor is readable or closed.
    int stop_on = -1;
    /// If set, it is asked every few milliseconds, and the child is suspended while it is true.
    std::function<bool()> hold;
};

/// Runs a job in a forked child, which dies with the calling thread, and waits for its end.
/// The caller has no other threads. Throws MachineFailure when the child was killed from outside,
/// or ran into a limit of the machine before its own, and OutsideError if it cannot be confined.
ChildResult run(const Job& job);

/// In the confined function: ends the child at once, as Ending::returned. Here and at a crash,
/// ENOMEM in errno tells that an allocation has failed.
[[noreturn]] void leave();

}  // namespace coevo::sandbox
