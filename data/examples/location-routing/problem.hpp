// The capacitated location-routing problem.
#pragma once

#include <optional>

#include "model.hpp"
#ifndef COEVO_NO_TOOLS
#include "plan.hpp"
#endif
// prompt: off
#include "files.hpp"
// prompt: on

namespace problem {

/// The fields of env.shared. They begin empty, last from call to call, and all operators see them.
struct Notes {
#ifndef COEVO_NO_TOOLS
    std::optional<Plan> plan;  // Work in progress, which may be worse than the best, or infeasible.
#endif
    long long steps = 0;               // For operators to count their moves on it.
    std::vector<Solution> pool;        // Feasible solutions that an operator wants to keep.
    std::vector<int> moved_customers;  // Lately given another depot: their trips deserve a look.
};

/// Inherited: instance, evaluate(location, assignment, routing), shared.suggest(solution), rng,
/// should_stop() and progress(). Operators may also call every function above.
struct FastEnv : coevo::ProblemEnv<Instance, Solution, Notes> {
    using ProblemEnv::ProblemEnv;

#ifndef COEVO_NO_TOOLS
    const Network network{instance};  // Plan(env.network, solution) makes a working plan.
#endif

    int num_customers() const { return instance.size(); }
    int num_depots() const { return instance.num_depots(); }

    /// What a feasible solution becomes with another location. evaluate() tells if it is feasible.
    Solution relocated(Solution solution, const Location& location) const {
        solution.location = location;
        follow_location(instance, solution);
        return solution;
    }

    /// Likewise with another assignment.
    Solution reassigned(Solution solution, const Assignment& assignment) const {
        solution.assignment = assignment;
        follow_assignment(instance, solution);
        return solution;
    }
};

}  // namespace problem
