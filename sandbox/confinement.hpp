#pragma once

#include <sys/types.h>

#include <array>

#include "sandbox/child.hpp"

namespace coevo::sandbox {

/// What a child tells about its own end, in shared memory. Untrusted once the child is confined.
struct LastWords {
    int returned;
    int signal;
    int system_call;
    int stack_overflow;
};

/// What a child says before it is confined. It unmaps this page first, so it can be believed.
struct SetupReport {
    int confined;
    int unprepared;
    std::array<char, 2000> failure;
};

/// The whole life of a forked child: prepares, confines itself, runs the job and exits.
[[noreturn]] void live_confined(const Job& job, pid_t parent, int output, SetupReport& report,
                                LastWords& last_words);

}  // namespace coevo::sandbox
