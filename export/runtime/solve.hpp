#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/problem.hpp"
#include "core/trajectory.hpp"

namespace coevo::library {

struct Request {
    Budget budget;
    std::uint64_t seed = 0;
    Solution start{};  ///< Feasible, or empty.
    /// May be empty. The objective is NaN until there is one.
    std::function<bool(double seconds, double objective)> should_end{};
};

struct Found {
    Solution solution;
    double objective = 0;  ///< The plain scorer's.
    std::string fault;     ///< How an operator first failed, if one did.
};

/// Runs the exported team. Throws Infeasible when it finds no solution, and passes on what
/// `should_end`, which is called on this thread, throws.
Found solve(const Instance& instance, const Request& request);

}  // namespace coevo::library
