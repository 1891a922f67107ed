#pragma once

#include <array>
#include <csignal>

#include "sandbox/child.hpp"

namespace coevo::sandbox {

/// What a confined child's own crashes and limits raise.
constexpr std::array fatal_signals{SIGSEGV, SIGBUS, SIGFPE,  SIGILL, SIGTRAP,
                                   SIGABRT, SIGSYS, SIGXCPU, SIGXFSZ};

/// What a child tells about its own end, in shared memory. Untrusted once the child is confined.
struct EndReport {
    int returned;
    int signal;
    int system_call;
    int stack_overflow;
    int lacked_memory;
};

/// What a child says before it is confined. It unmaps this page first, so it can be believed.
struct SetupReport {
    int confined;
    int unprepared;
    int shortage;  ///< The failure is the machine's.
    std::array<char, 2000> failure;
};

/// The whole life of a forked child: prepares, confines itself, runs the job and exits.
[[noreturn]] void live_confined(const Job& job, SetupReport& report, EndReport& end_report);

}  // namespace coevo::sandbox
