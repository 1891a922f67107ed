#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "base/stop.hpp"
#include "core/problem.hpp"
#include "core/trajectory.hpp"

namespace coevo::compare {

/// An instance under a name that is unique in the comparison.
struct NamedInstance {
    std::string name;
    std::string file;
    InstancePtr instance;
    std::string fingerprint;
};

/// One run of a method.
struct RunRequest {
    const NamedInstance& on;
    Budget budget;
    std::uint64_t seed;
    int lane;                        ///< No two runs are in one lane at once.
    std::filesystem::path solution;  ///< Does not exist yet; its folder does.
    StopToken stop;
};

struct RunReport {
    double seconds = 0;
    std::string message;  ///< What went wrong, with or without a solution.
};

/// A pair that does not compile (exit code 1).
struct Refused : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A solver on one core. It hands in a solution file, never a score.
class Method {
public:
    virtual ~Method() = default;

    /// Changes when the method does.
    virtual std::string fingerprint() const = 0;
    /// Whether it can take a budget of work.
    virtual bool counts_work() const { return false; }
    /// Whether another program writes its solution files.
    virtual bool is_program() const { return false; }
    /// Does beforehand what is not to count as search time in this lane.
    virtual void prepare(int /*lane*/, const StopToken& /*stop*/) {}
    /// Ends soon after a stop. Throws MachineFailure for what is not the method's doing.
    virtual RunReport run(const RunRequest& request) = 0;
};

/// An entry of --methods: `[NAME=]SPEC`.
struct MethodName {
    std::string name;
    std::string spec;
};

/// Splits at commas, except at `\,`. Throws InputError.
std::vector<MethodName> parse_methods(const std::string& list);

/// The user's problem that a run folder among the methods belongs to, or null.
ProblemPtr own_problem_of(const std::vector<MethodName>& methods, const StopToken& stop);

class LaneEvaluators;

/// Makes the methods of one comparison. Its pairs share one worker in each lane.
class MethodFactory {
public:
    /// A program may run `grace` seconds late.
    MethodFactory(ProblemPtr problem, double grace, Log& log);

    /// A baseline, a PAIR or `command:PROGRAM`. Throws InputError.
    std::unique_ptr<Method> make(const std::string& spec) const;

private:
    ProblemPtr problem_;
    double grace_;
    Log& log_;
    std::shared_ptr<LaneEvaluators> evaluators_;
};

}  // namespace coevo::compare
