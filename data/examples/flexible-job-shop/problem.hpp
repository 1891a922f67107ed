// The flexible job shop.
#pragma once

#include <optional>

#include "model.hpp"
#ifndef COEVO_NO_TOOLS
#include "schedule.hpp"
#endif
// prompt: off
#include "files.hpp"
// prompt: on

namespace problem {

/// The fields of env.shared. They begin empty, last from call to call, and all operators see them.
struct Notes {
#ifndef COEVO_NO_TOOLS
    std::optional<Schedule> schedule;  // Work in progress, which may be worse than the best.
#endif
    long long steps = 0;         // For operators to count their moves on it.
    std::vector<Solution> pool;  // Feasible solutions that an operator wants to keep.
};

/// Inherited: instance, evaluate(sequence, choices), shared.suggest(solution), rng, should_stop()
/// and progress(). Operators may also use everything above.
struct FastEnv : coevo::ProblemEnv<Instance, Solution, Notes> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
