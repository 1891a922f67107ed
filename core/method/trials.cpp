#include "core/method/trials.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "core/method/streams.hpp"

namespace coevo {

Trials::Trials(InstanceSets sets, bool maximise, const Settings& settings, Evaluator& evaluator,
               TaskPool& pool)
    : sets_(std::move(sets)),
      maximise_(maximise),
      settings_(settings),
      evaluator_(evaluator),
      pool_(pool) {}

int Trials::instances(Role role) const {
    return static_cast<int>(sets_[static_cast<std::size_t>(role)].size());
}

int Trials::cases(Role role) const {
    const int count = instances(role);
    return count * std::max(settings_.trajectory.restarts,
                            (settings_.trajectory.min_cases + count - 1) / count);
}

const InstancePtr& Trials::instance_of(Case on) const {
    return sets_[static_cast<std::size_t>(on.role)][on.number % instances(on.role)];
}

TrajectoryTask Trials::task_for(Case on) const {
    const Settings::Trajectory& limits = settings_.trajectory;
    const InstancePtr& instance = instance_of(on);
    Budget budget{.work = limits.work > 0 ? limits.work
                                          : limits.work_per_size * std::max(1, instance->size()),
                  .iterations = limits.iterations,
                  .slices = limits.slices};
    if (on.role == Role::test && limits.test_work > 0) budget.work = limits.test_work;
    if (on.role == Role::test && limits.test_iterations > 0)
        budget.iterations = limits.test_iterations;
    const std::uint64_t index = on.number * 3 + static_cast<int>(on.role);
    return {.instance = instance,
            .seed = Random(settings_.seed, Stream::cases, index).next(),
            .budget = budget,
            .switches = {.shared = settings_.ablation.shared}};
}

Trials::Start Trials::make_start(Case on) const {
    TrajectoryResult result = evaluator_.run(task_for(on));
    if (!result.objective)
        throw InputError(instance(on).name() + ": no feasible start could be built" +
                         (result.fault ? ": " + result.fault->message : ""));
    const double scale = instance(on).reward_scale(result.solution);
    return {std::move(result.solution), *result.objective, scale};
}

Outcome Trials::play(const Trial& trial, const Start& start) const {
    Outcome outcome{.start = start.objective, .objective = start.objective};
    if (trial.team.empty()) return outcome;
    TrajectoryTask task = task_for(trial.on);
    task.team = trial.team;
    task.start = start.solution;
    TrajectoryResult result = evaluator_.run(task);
    const double gain =
        (result.objective.value_or(start.objective) - start.objective) * (maximise_ ? 1 : -1);
    if (gain > 0) {
        outcome.objective = *result.objective;
        outcome.reward = gain / start.scale;
    }
    if (trial.on.role == Role::test) outcome.solution = gain > 0 ? result.solution : start.solution;
    outcome.fault = std::move(result.fault);
    outcome.counters = result.counters;
    return outcome;
}

std::shared_future<Outcome> Trials::outcome_of(const Trial& trial) {
    const std::lock_guard lock(mutex_);
    std::shared_future<Start>& start = starts_[trial.on];
    if (!start.valid())
        start = std::async(std::launch::deferred, &Trials::make_start, this, trial.on);
    std::shared_future<Outcome>& outcome = outcomes_[trial];
    if (!outcome.valid())
        outcome = std::async(std::launch::deferred, [this, trial, start] {
            const Stopwatch stopwatch;
            Outcome result = play(trial, start.get());
            result.seconds = stopwatch.seconds();
            return result;
        });
    return outcome;
}

std::vector<Outcome> Trials::run(const std::vector<Trial>& trials) {
    // The largest instances go first, so that the slots finish together.
    std::multimap<int, std::size_t, std::greater<>> by_size;
    for (std::size_t at = 0; at < trials.size(); ++at)
        by_size.emplace(instance(trials[at].on).size(), at);
    std::vector<std::future<Outcome>> pending(trials.size());
    for (const auto& [size, at] : by_size)
        pending[at] = pool_.submit([outcome = outcome_of(trials[at])] { return outcome.get(); });
    std::vector<Outcome> outcomes;
    for (std::future<Outcome>& outcome : pending) outcomes.push_back(outcome.get());
    return outcomes;
}

void Trials::anticipate(const Trial& trial, int rank) {
    pool_.submit_spare(rank, [outcome = outcome_of(trial)] { outcome.wait(); });
}

void Trials::forget(std::int64_t first_case) {
    const std::lock_guard lock(mutex_);
    outcomes_.clear();
    starts_.erase(starts_.begin(), starts_.lower_bound({Role::training, first_case}));
}

}  // namespace coevo
