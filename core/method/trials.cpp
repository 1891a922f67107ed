#include "core/method/trials.hpp"

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/skew_interval.hpp"
#include "base/stopwatch.hpp"
#include "core/method/instance_kinds.hpp"
#include "core/method/streams.hpp"

namespace coevo {

void Trial::add(const Code& member) {
    team.push_back(member.source);
    if (member.values.empty() && values.empty()) return;
    values.resize(team.size());
    values.back() = member.values;
}

GenerateRequest instance_request(const Settings& settings, Role role, std::int64_t index) {
    const Settings::Instances& wanted = settings.instances;
    // Some generators put the seed into the name, which stays readable with 31 bits.
    const std::uint64_t seed =
        Random(settings.seed, Stream::instances, static_cast<int>(role)).next() >> 33;
    return {wanted.sizes[index % wanted.sizes.size()], seed, static_cast<int>(index % (1 << 30)),
            wanted.kind};
}

Budget budget_for(const Settings& settings, Role role, int size) {
    const Settings::Trajectory& limits = settings.trajectory;
    Budget budget{.work = limits.work > 0 ? limits.work : limits.work_per_size * std::max(1, size),
                  .iterations = limits.iterations,
                  .slices = limits.slices};
    if (role == Role::test && limits.test_work > 0) budget.work = limits.test_work;
    if (role == Role::test && limits.test_iterations > 0)
        budget.iterations = limits.test_iterations;
    return budget;
}

Trials::Trials(InstanceSets sets, const Problem& problem, const Settings& settings,
               Evaluator& evaluator, TaskPool& pool)
    : sets_(std::move(sets)),
      problem_(problem),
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

bool Trials::is_fresh(Case on) const {
    const Settings::Instances& files = settings_.instances;
    const bool generated =
        files.train.empty() && (on.role == Role::training || files.validation.empty());
    return settings_.pooled() && generated && on.number >= cases(on.role);
}

const InstancePtr& Trials::stored_instance(Case on) const {
    return sets_[static_cast<std::size_t>(on.role)][on.number % instances(on.role)];
}

int Trials::size(Case on) const {
    return is_fresh(on) ? instance_request(settings_, on.role, on.number).size
                        : instance(on).size();
}

TrajectoryTask Trials::task_for(Case on, const InstancePtr& instance) const {
    const std::uint64_t index = on.number * 3 + static_cast<int>(on.role);
    return {.instance = instance,
            .seed = Random(settings_.seed, Stream::cases, index).next(),
            .budget = budget_for(settings_, on.role, instance->size()),
            .switches = {.shared = settings_.ablation.shared},
            .stop = pool_.stop()};
}

Trials::Start Trials::make_start(Case on) const {
    const InstancePtr instance =
        is_fresh(on) ? problem_.generate(instance_request(settings_, on.role, on.number))
                     : stored_instance(on);
    TrajectoryResult result = evaluator_.run(task_for(on, instance));
    if (!result.objective)
        throw InputError(instance->name() + ": no feasible start could be built" +
                         (result.fault ? ": " + result.fault->message : ""));
    const double scale = instance->reward_scale(result.solution);
    return {instance, std::move(result.solution), *result.objective, scale};
}

TrialResult Trials::play(const Trial& trial, const Start& start) const {
    TrialResult played{.start = start.objective, .objective = start.objective};
    if (trial.team.empty()) return played;
    TrajectoryTask task = task_for(trial.on, start.instance);
    task.team = trial.team;
    task.values = trial.values;
    task.start = start.solution;
    TrajectoryResult result = evaluator_.run(task);
    const double gain = (result.objective.value_or(start.objective) - start.objective) *
                        (problem_.spec().maximise ? 1 : -1);
    if (gain > 0) {
        played.objective = *result.objective;
        played.reward = gain / start.scale;
    }
    if (trial.on.role == Role::test) played.solution = gain > 0 ? result.solution : start.solution;
    played.fault = std::move(result.fault);
    played.counters = result.counters;
    operator_seconds_ += result.operator_seconds;
    return played;
}

std::shared_future<Trials::Start> Trials::start_of(Case on) {
    const std::lock_guard lock(mutex_);
    std::shared_future<Start>& start = starts_[on];
    if (!start.valid()) start = std::async(std::launch::deferred, &Trials::make_start, this, on);
    return start;
}

std::vector<std::string> Trials::kinds(Case on) {
    const InstancePtr instance = start_of(on).get().instance;
    return instance_kinds(instance->name(), instance->text());
}

std::vector<TeamProfile> Trials::profile(const std::vector<Trial>& trials) {
    std::vector<std::future<TeamProfile>> pending;
    pending.reserve(trials.size());
    for (const Trial& trial : trials)
        pending.push_back(pool_.submit([this, trial, start = start_of(trial.on)] {
            TrajectoryTask task = task_for(trial.on, start.get().instance);
            task.team = trial.team;
            task.values = trial.values;
            task.start = start.get().solution;
            return evaluator_.profile(task);
        }));
    std::vector<TeamProfile> profiles;
    for (std::future<TeamProfile>& each : pending)
        if (!profiles.emplace_back(each.get()).repeatable) repeatable_ = false;
    return profiles;
}

std::shared_future<TrialResult> Trials::result_of(const Trial& trial) {
    const std::shared_future<Start> start = start_of(trial.on);
    const std::lock_guard lock(mutex_);
    std::shared_future<TrialResult>& result = results_[trial];
    if (!result.valid())
        result = std::async(std::launch::deferred, [this, trial, start] {
            const Stopwatch stopwatch;
            TrialResult played = play(trial, start.get());
            played.seconds = stopwatch.seconds();
            return played;
        });
    return result;
}

std::vector<TrialResult> Trials::run(const std::vector<Trial>& trials) {
    // The starts go first, so that no slot waits for another's. Then come the largest instances,
    // so that the slots finish together.
    std::multimap<int, std::size_t, std::greater<>> by_size;
    std::set<Case> cases;
    for (std::size_t at = 0; at < trials.size(); ++at) {
        by_size.emplace(size(trials[at].on), at);
        if (cases.insert(trials[at].on).second)
            pool_.submit([start = result_of({trials[at].on})] { start.wait(); });
    }
    asked_ += std::ssize(trials);
    std::vector<std::future<TrialResult>> pending(trials.size());
    for (const auto& [size, at] : by_size)
        pending[at] = pool_.submit([this, result = result_of(trials[at])] {
            result.wait();
            ++ended_;
            return result.get();
        });
    std::vector<TrialResult> results;
    for (std::future<TrialResult>& each : pending) {
        const TrialResult& result = results.emplace_back(each.get());
        if (result.fault && !result.fault->repeatable) repeatable_ = false;
    }
    return results;
}

void Trials::anticipate(const Trial& trial, int rank) {
    pool_.submit_spare(rank, [result = result_of(trial)] { result.wait(); });
}

void Trials::forget(std::int64_t first_case) {
    const std::lock_guard lock(mutex_);
    results_.clear();
    starts_.erase(starts_.begin(), starts_.lower_bound({Role::training, first_case}));
}

std::optional<Interval> lead_over_instances(const std::vector<double>& rewards,
                                            const std::vector<double>& others, int instances) {
    if (rewards.size() != others.size() || rewards.empty()) return std::nullopt;
    std::vector<double> leads(instances > 1 ? instances : rewards.size());
    const double restarts = static_cast<double>(rewards.size()) / static_cast<double>(leads.size());
    for (std::size_t at = 0; at < rewards.size(); ++at)
        leads[at % leads.size()] += (rewards[at] - others[at]) / restarts;
    return skew_aware_interval(leads);
}

}  // namespace coevo
