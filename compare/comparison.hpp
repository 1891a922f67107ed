#pragma once

#include <optional>

#include "compare/method.hpp"

namespace coevo::compare {

struct Contender {
    std::string name;
    std::unique_ptr<Method> method;
};

/// Every contender on every subject, `runs` times. Run k has the seed `seed` + k for all of them.
struct Design {
    ProblemPtr problem;
    std::vector<Subject> subjects;
    std::vector<Contender> contenders;
    double seconds = 0;
    int runs = 1;
    std::uint64_t seed = 0;
};

struct Outcome {
    std::optional<double> objective;  ///< Scored from the solution file; nothing for a failure.
    Effort effort;
    std::filesystem::path solution;
};

/// By subject, contender and run.
using Outcomes = std::vector<std::vector<std::vector<Outcome>>>;

struct Execution {
    std::filesystem::path folder;
    int jobs = 1;
    bool retry_failed = false;
};

/// Reads instance files of one problem, which it sets if it is null. Throws InputError.
std::vector<Subject> load_subjects(const std::vector<std::string>& files, ProblemPtr& problem,
                                   Log& log);

/// A folder under runs/ that is the same whenever the files, methods, time and seed are.
std::filesystem::path default_folder(const Design& design);

/// Does the runs that the folder does not hold yet, showing progress. Throws Interrupted.
Outcomes run_comparison(const Design& design, const Execution& execution, Log& log);

}  // namespace coevo::compare
