#pragma once

#include <array>
#include <compare>
#include <future>
#include <map>
#include <mutex>
#include <vector>

#include "core/evaluator.hpp"
#include "core/method/task_pool.hpp"
#include "core/records.hpp"
#include "core/settings.hpp"

namespace coevo {

/// By Role.
using InstanceSets = std::array<std::vector<InstancePtr>, 3>;

/// An instance with one seed and the start that this gives, the same for every team. Consecutive
/// numbers cycle through a set's instances.
struct Case {
    Role role = Role::training;
    std::int64_t number = 0;

    auto operator<=>(const Case&) const = default;
};

struct Trial {
    Case on;
    Team team;

    auto operator<=>(const Trial&) const = default;
};

struct Outcome {
    double start = 0;      ///< Objectives.
    double objective = 0;  ///< After a fault, that of the best solution before it.
    double reward = 0;
    std::optional<Fault> fault;
    TrajectoryCounters counters;
    Solution solution;  ///< Kept for test cases only.
    double seconds = 0;
};

/// Runs teams on cases, on all of the evaluator's slots. A result depends on its trial alone.
class Trials {
public:
    Trials(InstanceSets sets, bool maximise, const Settings& settings, Evaluator& evaluator,
           TaskPool& pool);

    int instances(Role role) const;
    /// How many cases make one pass over a set with all its restarts.
    int cases(Role role) const;
    const Instance& instance(Case on) const { return *instance_of(on); }
    int slots() const { return evaluator_.slots(); }

    /// The outcomes, in order.
    std::vector<Outcome> run(const std::vector<Trial>& trials);

    /// Lets an idle slot begin a trial that run() is likely to be asked for, lowest `rank` first.
    /// With no team, only the start is made. May be called from any thread.
    void anticipate(const Trial& trial, int rank);
    /// Forgets what was anticipated, and the starts of training cases below `first_case`.
    void forget(std::int64_t first_case);

private:
    struct Start {
        Solution solution;
        double objective = 0;
        double scale = 1;
    };

    const InstancePtr& instance_of(Case on) const;
    TrajectoryTask task_for(Case on) const;
    Start make_start(Case on) const;
    Outcome play(const Trial& trial, const Start& start) const;
    /// Computed once, by the first thread that waits for it.
    std::shared_future<Outcome> outcome_of(const Trial& trial);

    const InstanceSets sets_;
    const bool maximise_;
    const Settings settings_;
    Evaluator& evaluator_;
    TaskPool& pool_;

    std::mutex mutex_;
    std::map<Case, std::shared_future<Start>> starts_;
    std::map<Trial, std::shared_future<Outcome>> outcomes_;
};

}  // namespace coevo
