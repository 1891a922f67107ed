#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "core/problem.hpp"
#include "core/trajectory.hpp"

namespace coevo::bench {

/// What the calls of one operator took, without the evaluator's time between them.
struct Cost {
    double nanoseconds = 0;  ///< Of this thread's CPU time.
    double units = 0;
};

/// Runs a trajectory in this process from `start`, and measures the operator of `component`.
Cost measure_calls(const Problem& problem, const Instance& instance, const Solution& start,
                   const std::vector<void*>& operators, int component, const Budget& budget);

/// The solution that a trajectory would start from.
Solution start_solution(const Problem& problem, const Instance& instance);

template <class Work>
double wall_seconds(const Work& work) {
    const auto began = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// The standard output of a shell command, which must succeed.
std::string output_of(const std::string& command);

}  // namespace coevo::bench
