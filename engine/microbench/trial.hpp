#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "engine/object_store.hpp"
#include "engine/supervision.hpp"

namespace coevo::engine {

/// An operator was rejected or failed, so there is nothing to measure (exit code 1).
struct Unmeasurable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The first and the last quarter of a trajectory's iterations.
enum class Stage { early, late };

/// What was measured over some calls of an operator, or some iterations of a whole team.
struct Measurement : Timing {
    std::int64_t count = 0;
};

/// Shares of an operator's time by tool; its own code is under `own_code`. Empty without samples.
struct Split {
    static constexpr const char* own_code = "operator";
    std::map<std::string, double> shares;
    int samples = 0;
};

/// One team on one instance. Every figure comes from trajectories under the task's work budget,
/// each in a fresh confined child. Methods throw Unmeasurable.
class Trial {
public:
    /// The task's seed is that of the first trajectory, and further ones count up from it.
    Trial(const ProblemSpec& spec, WorkerPool& workers, ObjectStore& objects, std::string name,
          TrajectoryTask task, int trajectories_per_repetition);

    /// `subject` is a component or `whole_team`. Each repetition has trajectories of its own.
    const Measurement& measure(int subject, Stage stage, int repetition);
    const Split& split(int component, Stage stage);
    /// Over the whole trajectories of the first repetition.
    const TeamProfile& profile();
    WorkProfile work_of(int component);

private:
    Assignment assign(const TrajectoryTask& task, Build build);
    TrajectoryTask task_of(int trajectory) const;
    Window window(int trajectory, Stage stage);
    std::string observe(Kind kind, const std::string& request, const sandbox::Limits& limits);
    void sample();
    [[noreturn]] void fail(const Fault& fault) const;

    const ProblemSpec& spec_;
    WorkerPool& workers_;
    ObjectStore& objects_;
    std::string name_;
    TrajectoryTask task_;
    int trajectories_per_repetition_;
    std::map<int, std::int64_t> iterations_;
    std::map<std::tuple<int, Stage, int>, Measurement> measurements_;
    std::map<std::pair<int, Stage>, Split> splits_;
    std::optional<TeamProfile> profile_;
    bool sampled_ = false;
};

}  // namespace coevo::engine
