#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/stop.hpp"
#include "core/problem.hpp"
#include "core/trajectory.hpp"
#include "core/work_profile.hpp"

namespace coevo {

/// Why an operator was refused: the stage (extract, compile, interface, policy, run, feasibility
/// or repeat) and a message to repair from, which holds no timing, address or local path.
struct Rejection {
    std::string stage;
    std::string message;
    bool repeatable = true;  ///< False when a CPU-time limit decided it.
};

/// "WHAT is rejected at the STAGE stage:" and, on the next lines, the message.
inline std::string describe_rejection(const std::string& what, const Rejection& rejection) {
    return what + " is rejected at the " + rejection.stage + " stage:\n" + rejection.message;
}

/// What an operator with run-time values reads as `coevo_values[component][index]`, so that its
/// constants and choices can change without compiling.
using Values = std::vector<double>;
constexpr int max_values = 1024;

/// Where an operator comes from, which decides how strictly it is validated.
enum class Origin {
    user,    ///< A seed, or a file that a command names.
    writer,  ///< A new candidate, which can be sent back for repair.
    stored,  ///< It has passed before, perhaps on a faster machine.
};

struct Candidate {
    int component = 0;
    std::string source;
    Origin origin = Origin::user;
    Values values;  ///< Without any, the source may not name `coevo_values`.
    StopToken stop;
};

struct ValidOperator {
    /// Equal for sources that differ only in comments and layout; the same on every machine.
    std::string fingerprint;
    double compile_ms = 0;
};

using Verdict = std::variant<ValidOperator, Rejection>;

/// The source of one operator for each component, in the problem's order.
using Team = std::vector<std::string>;

struct TrajectoryTask {
    InstancePtr instance;
    Team team;       ///< Empty to get only the start solution.
    Solution start;  ///< Empty to construct one.
    std::uint64_t seed = 0;
    Budget budget;
    Switches switches;
    std::vector<Values> values;  ///< By component; may be empty.
    StopToken stop;
};

struct Fault {
    int component = -1;  ///< Whose operator was running; -1 when that is not known.
    std::string message;
    bool repeatable = true;  ///< False when a CPU-time limit decided it.
};

struct TrajectoryResult {
    /// The best solution that the parent checked, which survives a fault. Empty if there is none.
    Solution solution;
    std::optional<double> objective;  ///< The plain scorer's value of `solution`.
    std::optional<Fault> fault;
    TrajectoryCounters counters;  ///< The child's claims: feedback, never a score.
    double cpu_seconds = 0;       ///< The child's whole life, as the kernel counts it.
    /// The part of it inside operators' calls, by the child's claim. Long searches sample it.
    double operator_seconds = 0;
};

/// Validates and runs operators of one problem. The calls block, may be made from `slots()`
/// threads at once, and throw Interrupted soon after their token is stopped.
class Evaluator {
public:
    virtual ~Evaluator() = default;

    virtual int slots() const = 0;
    virtual Verdict validate(const Candidate& candidate) = 0;
    virtual TrajectoryResult run(const TrajectoryTask& task) = 0;
    /// The same trajectory as `run`, for the sake of where its work goes. It needs a work budget.
    virtual TeamProfile profile(const TrajectoryTask& task) = 0;
};

}  // namespace coevo
