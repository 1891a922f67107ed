#pragma once

#include <optional>

#include "compare/method.hpp"

namespace coevo::compare {

struct NamedMethod {
    std::string name;
    std::unique_ptr<Method> method;
    std::string spec;  ///< What --methods says that it is.
};

/// What one run may spend: seconds, or else work, of which one kind is above 0.
struct Allowance {
    double seconds = 0;
    std::int64_t work = 0;
    std::int64_t work_per_size = 0;

    bool timed() const { return work == 0 && work_per_size == 0; }
    Budget on(const Instance& instance) const;
    /// "2 s", "1e+08 work units" and the like.
    std::string describe() const;
};

/// Every method on every instance, `runs` times. Run k has the seed `seed` + k for all of them.
struct Design {
    ProblemPtr problem;
    std::vector<NamedInstance> instances;
    std::vector<NamedMethod> methods;
    Allowance allowance;
    int runs = 1;
    std::uint64_t seed = 0;
    std::optional<std::size_t> against;  ///< The only method that the others are compared with.
    bool until_clear = false;            ///< Then `runs` is the most.
    double negligible = 0;               ///< A difference below this, in percent.
    std::string reading;                 ///< Of solution files that can be read in several ways.
};

struct RunResult {
    std::optional<double> objective;  ///< Scored from the solution file; nothing for a failure.
    RunReport report;
    std::filesystem::path solution;
    double scale =
        0;  ///< Instance::reward_scale of the solution; 0 stands for the objective's size.
};

/// By instance, method and run.
using RunResults = std::vector<std::vector<std::vector<RunResult>>>;

struct Execution {
    int jobs = 1;
    bool retry_failed = false;
    StopToken stop;
};

/// Reads instance files, and folders of them, of one problem, which it sets if it is null.
/// Throws InputError.
std::vector<NamedInstance> load_instances(const std::vector<std::string>& paths,
                                          ProblemPtr& problem, Log& log, const StopToken& stop);

/// A folder under runs/ that is the same whenever the files, methods, budget and seed are and, for
/// a budget of work, the build.
std::filesystem::path default_folder(const Design& design);

class ResultFolder;

/// Does the runs that the folder does not hold yet, showing progress. Throws Interrupted.
RunResults run_comparison(const Design& design, ResultFolder& folder, const Execution& execution,
                          Log& log);

}  // namespace coevo::compare
