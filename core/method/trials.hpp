#pragma once

#include <array>
#include <atomic>
#include <compare>
#include <future>
#include <map>
#include <mutex>
#include <vector>

#include "core/evaluator.hpp"
#include "core/method/task_pool.hpp"
#include "core/records.hpp"
#include "core/settings.hpp"
#include "core/tuning/family.hpp"

namespace coevo {

/// By Role.
using InstanceSets = std::array<std::vector<InstancePtr>, 3>;

/// An instance with one seed and the start that this gives, the same for every team. The first
/// numbers cycle through a set's instances. So do the later ones, with fresh starts, unless the set
/// was generated and the scheme is the pooled one: then each has a fresh instance.
struct Case {
    Role role = Role::training;
    std::int64_t number = 0;

    auto operator<=>(const Case&) const = default;
};

struct Trial {
    Case on;
    Team team;
    std::vector<Values> values;  ///< By component, or empty.

    void add(const Code& member);
    bool operator<(const Trial& other) const {
        return std::tie(on, values, team) < std::tie(other.on, other.values, other.team);
    }
};

struct TrialResult {
    double start = 0;      ///< Objectives.
    double objective = 0;  ///< After a fault, that of the best solution before it.
    double reward = 0;
    std::optional<Fault> fault;
    TrajectoryCounters counters;
    Solution solution;  ///< Kept for test cases only.
    double seconds = 0;

    /// Nothing after a fault.
    std::optional<double> sound_reward() const {
        return fault ? std::nullopt : std::optional(reward);
    }
};

/// What the generator is asked for instance `index` of a set.
GenerateRequest instance_request(const Settings& settings, Role role, std::int64_t index);

/// What a trajectory on an instance of this size may spend.
Budget budget_for(const Settings& settings, Role role, int size);

/// Runs teams on cases, on all of the evaluator's slots. A result depends on its trial alone.
class Trials {
public:
    Trials(InstanceSets sets, const Problem& problem, const Settings& settings,
           Evaluator& evaluator, TaskPool& pool);

    int instances(Role role) const;
    /// How many cases make one pass over a set with all its restarts.
    int cases(Role role) const;
    /// Of a case of that first pass.
    const Instance& instance(Case on) const { return *stored_instance(on); }
    int size(Case on) const;
    /// See instance_kinds().
    std::vector<std::string> kinds(Case on);
    int slots() const { return evaluator_.slots(); }

    /// The results, in order.
    std::vector<TrialResult> run(const std::vector<Trial>& trials);
    /// Runs the trials once more, to see where their work goes.
    std::vector<TeamProfile> profile(const std::vector<Trial>& trials);
    /// Trajectories that run() has been asked for, and those of them that have ended. May be
    /// called from any thread.
    std::pair<std::int64_t, std::int64_t> progress() const { return {asked_, ended_}; }
    /// CPU time inside operators' calls since this was last asked.
    double take_operator_seconds() { return operator_seconds_.exchange(0); }
    /// False once a CPU-time limit has decided a result of run().
    bool repeatable() const { return repeatable_; }

    /// Lets an idle slot begin a trial that run() is likely to be asked for, lowest `rank` first.
    /// With no team, only the start is made. May be called from any thread.
    void anticipate(const Trial& trial, int rank);
    /// Forgets the results, and the starts of training cases below `first_case`.
    void forget(std::int64_t first_case);

private:
    struct Start {
        InstancePtr instance;
        Solution solution;
        double objective = 0;
        double scale = 1;
    };

    bool is_fresh(Case on) const;
    const InstancePtr& stored_instance(Case on) const;
    TrajectoryTask task_for(Case on, const InstancePtr& instance) const;
    std::shared_future<Start> start_of(Case on);
    Start make_start(Case on) const;
    TrialResult play(const Trial& trial, const Start& start) const;
    /// Computed once, by the first thread that waits for it.
    std::shared_future<TrialResult> result_of(const Trial& trial);

    const InstanceSets sets_;
    const Problem& problem_;
    const Settings settings_;
    Evaluator& evaluator_;
    TaskPool& pool_;

    std::atomic<std::int64_t> asked_ = 0;
    std::atomic<std::int64_t> ended_ = 0;
    mutable std::atomic<double> operator_seconds_ = 0;
    bool repeatable_ = true;

    std::mutex mutex_;
    std::map<Case, std::shared_future<Start>> starts_;
    std::map<Trial, std::shared_future<TrialResult>> results_;
};

/// The lead of some rewards over others on a set's first cases. Restarts on one instance say
/// nothing about other instances, so they count as one, unless the instance is alone.
std::optional<Interval> lead_over_instances(const std::vector<double>& rewards,
                                            const std::vector<double>& others, int instances);

}  // namespace coevo
