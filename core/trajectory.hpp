#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

// Plain data that crosses from the parent into the process that runs operators, and back.
namespace coevo {

constexpr int max_components = 8;

/// A work unit is calibrated to about a nanosecond of one core.
constexpr std::int64_t work_per_second = 1'000'000'000;

/// What a trajectory may spend: `work` units or, when that is 0, `seconds` of wall-clock time.
struct Budget {
    std::int64_t work = 0;
    double seconds = 0;
    int iterations = 0;  ///< Most rounds of calls; 0 leaves it to the budget.
    int slices = 20;     ///< One call's share is the budget / (slices * components).
};

struct Switches {
    bool shared = true;  ///< Whether env.shared reaches the partner and the evaluator.
};

struct OperatorCounters {
    std::int64_t calls = 0;
    std::int64_t accepted = 0;    ///< Calls whose proposal or suggestion was kept.
    std::int64_t infeasible = 0;  ///< Calls that returned a component that is not valid.
    std::int64_t work = 0;
    std::int64_t moves_tested = 0;
    double direct_gain = 0;     ///< Improvement from returned components; never negative.
    double suggested_gain = 0;  ///< Improvement from suggestions through env.shared.
};

struct TrajectoryCounters {
    int running = -1;  ///< The component whose operator is executing; -1 in the evaluator.
    std::int64_t iterations = 0;
    std::int64_t work = 0;
    std::array<OperatorCounters, max_components> operators{};
};

struct TrajectoryCall {
    std::string_view instance;  ///< From Instance::encode.
    std::string_view start;     ///< An encoded solution; empty to construct one within the budget.
    std::uint64_t seed = 0;
    Budget budget;
    Switches switches;
    /// One function a component, of that component's signature. With none, the trajectory ends
    /// at its start, which is the same start that a team with this seed and budget would get.
    std::span<void* const> operators;
};

/// The trajectory's view of whoever runs it.
class TrajectoryHost {
public:
    virtual ~TrajectoryHost() = default;

    /// Kept current while the trajectory runs, so that they survive a crash.
    virtual TrajectoryCounters& counters() = 0;

    /// The start, then each better solution. `objective` is only a claim.
    virtual void improved(std::string_view solution, double objective) = 0;

    /// The operator of `component` returned something that is not a valid component.
    virtual void infeasible(int component, std::string_view reason) = 0;

    /// Around each call of an operator, for a host that measures them.
    virtual void call_began(int /*component*/) {}
    virtual void call_ended() {}

    /// Polled about once a millisecond of work; true ends the trajectory early.
    virtual bool cancelled() = 0;

    /// The running operator overran its share or misused FastEnv. Must not return.
    virtual void abort(bool overrun, std::string_view reason) = 0;
};

/// Runs one whole trajectory. An operator's exception passes through with `running` still set.
using TrajectoryEntry = void (*)(const TrajectoryCall& call, TrajectoryHost& host);

}  // namespace coevo
