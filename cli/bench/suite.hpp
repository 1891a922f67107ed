#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/evaluator.hpp"

namespace coevo::cli {

struct Contender {
    std::string name;
    Team team;
};

struct BenchInstance {
    std::string label;  ///< In the names of benchmarks.
    InstancePtr instance;
};

struct BenchPlan {
    ProblemPtr problem;
    std::vector<Contender> contenders;  ///< One, or A and B.
    std::optional<int> only_component;
    std::vector<BenchInstance> instances;
    std::optional<std::int64_t> work;  ///< Of each trajectory; by default it follows the size.
    std::uint64_t seed = 0;
    std::vector<std::string> flags;  ///< Google Benchmark's own.
    StopToken stop;
};

/// Measures and prints. Google Benchmark works at both ends: in each confined child it times the
/// calls of one trajectory, and here it selects, repeats, aggregates and reports.
/// Throws Unmeasurable, InputError for a bad flag and, once it has printed, OutsideError if
/// --benchmark_out could not be written.
void run_benchmarks(const BenchPlan& plan);

}  // namespace coevo::cli
