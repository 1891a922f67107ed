#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "core/evaluator.hpp"
#include "core/problem.hpp"

namespace coevo::engine {

/// The CPUs that this process may use: what --jobs defaults to.
int default_jobs();

class Exchange;

/// Follows one trajectory while it runs. Both are called on the thread that called `watch`.
struct Watcher {
    /// A better solution, checked and scored by the parent. Quick successors may be skipped.
    std::function<void(const Solution& solution, double objective)> improved;
    /// Polled many times a second; true ends the trajectory with the best solution so far.
    std::function<bool()> should_end;
    /// If set, the trajectory meets the others of this exchange, as the search of that number.
    Exchange* exchange = nullptr;
    int search = 0;
};

/// Compiles and runs operators on this machine, in worker processes that hold no secrets.
/// Calls throw OutsideError when the compiler or the sandbox is unavailable, or the machine keeps
/// failing: no verdict or fault ever stands for that.
class LocalEvaluator : public Evaluator {
public:
    /// Starts `jobs` workers. With `no_tools`, an operator that uses FastEnv's search tools is
    /// rejected. `program` is what is executed as a worker: it must call serve_if_worker.
    /// Operators are compiled for `cpu`, which this machine must run.
    LocalEvaluator(ProblemPtr problem, int jobs, bool no_tools = false,
                   std::filesystem::path program = "/proc/self/exe",
                   const std::string& cpu = "native");
    ~LocalEvaluator() override;

    int slots() const override;
    Verdict validate(const Candidate& candidate) override;
    /// An operator that does not compile is a fault of its component.
    TrajectoryResult run(const TrajectoryTask& task) override;
    TeamProfile profile(const TrajectoryTask& task) override;

    /// Only the stages up to `policy`, so that a later `run` or `watch` starts at once. It
    /// refuses an operator that reads run-time values.
    Verdict compile(int component, const std::string& source, const StopToken& stop = {});
    /// As `run`, but a stop ends the trajectory and its result is returned.
    TrajectoryResult watch(const TrajectoryTask& task, const Watcher& watcher);

    /// The object code that `run` would use; empty when the source is rejected.
    std::string object(int component, const std::string& source, const StopToken& stop);
    /// Takes over what `object` gave for this source on a machine with the same CPU and build.
    void adopt(int component, const std::string& source, std::string object);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace coevo::engine
