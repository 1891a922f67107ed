#pragma once

#include <coevo/user/general/subject.hpp>
#include <string>
#include <vector>

#include "core/problem.hpp"

namespace coevo::user {

/// What a manifest says beyond its ProblemSpec, with the lines that a compile error should name.
struct Wiring {
    struct Part {
        int line = 1;
        std::string complete;  ///< A function of the header, or empty.
        general::Hint hint;
    };
    std::vector<Part> components;
    bool has_generator = true;
    bool skips_checks = false;
};

// Both sources need the folder of the problem's header on the include path.

/// Defines extern "C" `coevo_trajectory`, a TrajectoryEntry.
std::string driver_source(const ProblemSpec& spec, const Wiring& wiring);

constexpr const char* judge_symbol = "coevo_user_judge";

/// Defines extern "C" `coevo_user_judge`, a JudgeEntry. `spec` holds its driver_source.
std::string judge_source(const ProblemSpec& spec);

}  // namespace coevo::user
