#include "engine/local_evaluator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "base/cpus.hpp"
#include "base/errors.hpp"
#include "engine/object_store.hpp"
#include "engine/profiling.hpp"
#include "engine/supervision.hpp"
#include "jit/values.hpp"

namespace coevo::engine {
namespace {

Verdict verdict_of(const CompileReply& reply) {
    if (!reply.stage.empty()) return Rejection{reply.stage, reply.message, reply.repeatable};
    return ValidOperator{reply.fingerprint, reply.compile_ms};
}

/// A tiny and a normal instance. Each call gets the share that it would in training, and
/// progress() still goes from 0 to 1, in a fifth of the calls.
std::vector<TrajectoryTask> make_trials(const Problem& problem) {
    const ProblemSpec& spec = problem.spec();
    std::vector<int> sizes = spec.training_sizes;
    std::ranges::sort(sizes);
    const int normal = sizes.empty() ? 50 : sizes[(sizes.size() - 1) / 2];
    const Budget budget{.work = std::max<std::int64_t>(spec.work_per_size * normal / 5, 1'000'000),
                        .iterations = 40,
                        .slices = Budget{}.slices / 5};
    std::vector<TrajectoryTask> trials;
    for (const int size : {spec.tiny_size, normal})
        trials.push_back({.instance = problem.generate({.size = size, .seed = 0x7e57}),
                          .seed = 1,
                          .budget = budget});
    return trials;
}

std::optional<Rejection> judge_trial(const Supervised& trial, int component, int size) {
    const std::string where = fmt::format("on an instance of size {}: ", size);
    if (const std::optional<Fault>& fault = trial.result.fault) {
        if (trial.solution_refused)
            return Rejection{"feasibility", where + fault->message, fault->repeatable};
        const char* when = fault->component == component
                               ? ""
                               : "outside the operator, which may have damaged memory: ";
        return Rejection{"run", where + when + fault->message, fault->repeatable};
    }
    if (trial.claims.counters.operators[component].infeasible > 0)
        return Rejection{"feasibility", where + trial.claims.infeasible[component]};
    return std::nullopt;
}

}  // namespace

int default_jobs() {
    return usable_cpus();
}

class LocalEvaluator::State {
public:
    State(ProblemPtr problem, int jobs, bool no_tools, const std::filesystem::path& program,
          const std::string& cpu)
        : problem_(std::move(problem)),
          no_tools_(no_tools),
          workers_(jobs, program),
          objects_(spec_, workers_, cpu) {}

    int slots() const { return workers_.size(); }
    ObjectStore& objects() { return objects_; }

    Verdict compile(int component, const std::string& source, const StopToken& stop) {
        stop.throw_if_requested();
        objects_.driver(stop);
        // A source that cannot name the values gets the very build that `run` will ask for.
        const Build build{.values = source.find(jit::values_symbol) == std::string::npos};
        return verdict_of(*objects_.get(component, source, build, stop));
    }

    Verdict validate(const Candidate& candidate) {
        const auto& [component, source, origin, values, stop] = candidate;
        stop.throw_if_requested();
        const TimeLimit limit = origin == Origin::stored ? TimeLimit::generous : TimeLimit::strict;
        const Build build{.checked = true,
                          .no_tools = no_tools_,
                          .values = !values.empty(),
                          .small_data = origin == Origin::writer};
        const auto checked = objects_.get(component, source, build, stop, limit);
        if (!checked->stage.empty()) return verdict_of(*checked);
        if (auto rejection = try_out(candidate, checked->object)) return *rejection;
        Verdict verdict = verdict_of(*objects_.get(component, source, {}, stop, limit));
        // An adopted object comes without a fingerprint.
        if (auto* valid = std::get_if<ValidOperator>(&verdict))
            valid->fingerprint = checked->fingerprint;
        return verdict;
    }

    TrajectoryResult run(const TrajectoryTask& task, const Watcher* watcher) {
        if (!watcher) task.stop.throw_if_requested();
        if (!task.team.empty() && task.team.size() != spec_.components.size())
            throw std::invalid_argument("a team needs one operator for each component");
        Assignment assignment{spec_, task, objects_.driver(task.stop)};
        for (const std::string& source : task.team) {
            const int component = static_cast<int>(assignment.operators.size());
            const auto compiled = objects_.get(component, source, {}, task.stop);
            if (!compiled->stage.empty())
                return {.fault = Fault{component, compiled->stage + ": " + compiled->message,
                                       compiled->repeatable}};
            assignment.operators.push_back(compiled->object);
        }
        return supervise(*workers_.lease(), assignment, watcher).result;
    }

    TeamProfile profile(const TrajectoryTask& task) {
        return profile_team(spec_, task, objects_, workers_);
    }

private:
    std::optional<Rejection> try_out(const Candidate& candidate, const std::string& object) {
        const int component = candidate.component;
        const std::vector<std::string> team = among_seeds(component, object, candidate.stop);
        for (TrajectoryTask task : trials()) {
            task.values.resize(spec_.components.size());
            task.values[component] = candidate.values;
            task.stop = candidate.stop;
            const Assignment assignment{spec_, task, objects_.driver(task.stop), team, true};
            const Supervised trial = supervise(*workers_.lease(), assignment, nullptr);
            auto rejection = judge_trial(trial, component, task.instance->size());
            // What has passed before is not refused for being slow on this machine.
            if (rejection && (rejection->repeatable || candidate.origin != Origin::stored))
                return rejection;
        }
        return std::nullopt;
    }

    const std::vector<TrajectoryTask>& trials() {
        const std::lock_guard lock(making_trials_);
        if (trials_.empty()) trials_ = make_trials(*problem_);
        return trials_;
    }

    /// The objects of a team in which the first seeds stand in for the other components.
    std::vector<std::string> among_seeds(int component, const std::string& object,
                                         const StopToken& stop) {
        std::vector<std::string> team;
        for (const Component& each : spec_.components) {
            const int index = static_cast<int>(team.size());
            team.push_back(index == component ? object : first_seed(index, each, stop));
        }
        return team;
    }

    std::string first_seed(int index, const Component& component, const StopToken& stop) {
        if (component.seeds.empty())
            throw InputError(
                fmt::format("{} has no seed operator for {}; add one", spec_.name, component.name));
        const SeedOperator& seed = component.seeds.front();
        const auto compiled = objects_.get(index, seed.source, {}, stop);
        if (!compiled->stage.empty())
            throw InputError(
                describe_rejection(fmt::format("the {} seed {}", component.name, seed.name),
                                   {compiled->stage, compiled->message}));
        return compiled->object;
    }

    const ProblemPtr problem_;
    const ProblemSpec& spec_ = problem_->spec();
    const bool no_tools_;
    WorkerPool workers_;
    ObjectStore objects_;
    std::mutex making_trials_;
    std::vector<TrajectoryTask> trials_;
};

LocalEvaluator::LocalEvaluator(ProblemPtr problem, int jobs, bool no_tools,
                               std::filesystem::path program, const std::string& cpu)
    : state_(std::make_unique<State>(std::move(problem), jobs, no_tools, program, cpu)) {}

LocalEvaluator::~LocalEvaluator() = default;

int LocalEvaluator::slots() const {
    return state_->slots();
}

Verdict LocalEvaluator::validate(const Candidate& candidate) {
    return state_->validate(candidate);
}

TrajectoryResult LocalEvaluator::run(const TrajectoryTask& task) {
    return state_->run(task, nullptr);
}

TeamProfile LocalEvaluator::profile(const TrajectoryTask& task) {
    return state_->profile(task);
}

Verdict LocalEvaluator::compile(int component, const std::string& source, const StopToken& stop) {
    return state_->compile(component, source, stop);
}

TrajectoryResult LocalEvaluator::watch(const TrajectoryTask& task, const Watcher& watcher) {
    return state_->run(task, &watcher);
}

std::string LocalEvaluator::object(int component, const std::string& source,
                                   const StopToken& stop) {
    return state_->objects().get(component, source, {}, stop)->object;
}

void LocalEvaluator::adopt(int component, const std::string& source, std::string object) {
    state_->objects().adopt(component, source, std::move(object));
}

}  // namespace coevo::engine
