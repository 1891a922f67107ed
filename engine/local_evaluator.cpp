#include "engine/local_evaluator.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <thread>

#include "base/errors.hpp"
#include "base/interrupt.hpp"
#include "engine/object_store.hpp"
#include "engine/supervision.hpp"

namespace coevo::engine {
namespace {

Verdict verdict_of(const CompileReply& reply) {
    if (!reply.stage.empty()) return Rejection{reply.stage, reply.message};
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
        if (trial.solution_refused) return Rejection{"feasibility", where + fault->message};
        const char* when = fault->component == component
                               ? ""
                               : "outside the operator, which may have damaged memory: ";
        return Rejection{"run", where + when + fault->message};
    }
    if (trial.claims.counters.operators[component].infeasible > 0)
        return Rejection{"feasibility", where + trial.claims.infeasible[component]};
    return std::nullopt;
}

}  // namespace

int default_jobs() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
    return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

class LocalEvaluator::State {
public:
    State(ProblemPtr problem, int jobs, bool no_tools, const std::filesystem::path& program)
        : problem_(std::move(problem)), no_tools_(no_tools), workers_(jobs, program) {}

    int slots() const { return workers_.size(); }
    ObjectStore& objects() { return objects_; }

    Verdict compile(int component, const std::string& source) {
        throw_if_interrupted();
        objects_.driver();
        return verdict_of(*objects_.get(component, source));
    }

    Verdict validate(const Candidate& candidate) {
        throw_if_interrupted();
        const int component = candidate.component;
        const std::string& source = candidate.source;
        const auto checked = objects_.get(
            component, source,
            {.checked = true, .no_tools = no_tools_, .values = !candidate.values.empty()});
        if (!checked->stage.empty()) return verdict_of(*checked);
        const std::vector<std::string> team = among_seeds(component, checked->object);
        std::call_once(trials_made_, [&] { trials_ = make_trials(*problem_); });
        for (TrajectoryTask task : trials_) {
            task.values.resize(spec_.components.size());
            task.values[component] = candidate.values;
            const Assignment assignment{spec_, task, objects_.driver(), team, true};
            const Supervised trial = supervise(*workers_.lease(), assignment, nullptr);
            if (auto rejection = judge_trial(trial, component, task.instance->size()))
                return *rejection;
        }
        Verdict verdict = compile(component, source);
        // An adopted object comes without a fingerprint.
        if (auto* valid = std::get_if<ValidOperator>(&verdict))
            valid->fingerprint = checked->fingerprint;
        return verdict;
    }

    TrajectoryResult run(const TrajectoryTask& task, const Watcher* watcher) {
        if (!watcher) throw_if_interrupted();
        if (!task.team.empty() && task.team.size() != spec_.components.size())
            throw std::invalid_argument("a team needs one operator for each component");
        Assignment assignment{spec_, task, objects_.driver()};
        for (const std::string& source : task.team) {
            const int component = static_cast<int>(assignment.operators.size());
            const auto compiled = objects_.get(component, source);
            if (!compiled->stage.empty())
                return {.fault = Fault{component, compiled->stage + ": " + compiled->message}};
            assignment.operators.push_back(compiled->object);
        }
        return supervise(*workers_.lease(), assignment, watcher).result;
    }

private:
    /// The objects of a team in which the first seeds stand in for the other components.
    std::vector<std::string> among_seeds(int component, const std::string& object) {
        std::vector<std::string> team;
        for (const Component& each : spec_.components) {
            const int index = static_cast<int>(team.size());
            team.push_back(index == component ? object : first_seed(index, each));
        }
        return team;
    }

    std::string first_seed(int index, const Component& component) {
        if (component.seeds.empty())
            throw InputError(
                fmt::format("{} has no seed operator for {}; add one", spec_.name, component.name));
        const SeedOperator& seed = component.seeds.front();
        const auto compiled = objects_.get(index, seed.source);
        if (!compiled->stage.empty())
            throw InputError(fmt::format("the {} seed {} is rejected at the {} stage:\n{}",
                                         component.name, seed.name, compiled->stage,
                                         compiled->message));
        return compiled->object;
    }

    const ProblemPtr problem_;
    const ProblemSpec& spec_ = problem_->spec();
    const bool no_tools_;
    WorkerPool workers_;
    ObjectStore objects_{spec_, workers_};
    std::once_flag trials_made_;
    std::vector<TrajectoryTask> trials_;
};

LocalEvaluator::LocalEvaluator(ProblemPtr problem, int jobs, bool no_tools,
                               std::filesystem::path program)
    : state_(std::make_unique<State>(std::move(problem), jobs, no_tools, program)) {}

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

Verdict LocalEvaluator::compile(int component, const std::string& source) {
    return state_->compile(component, source);
}

TrajectoryResult LocalEvaluator::watch(const TrajectoryTask& task, const Watcher& watcher) {
    return state_->run(task, &watcher);
}

std::string LocalEvaluator::object(int component, const std::string& source) {
    return state_->objects().get(component, source)->object;
}

void LocalEvaluator::adopt(int component, const std::string& source, std::string object) {
    state_->objects().adopt(component, source, std::move(object));
}

}  // namespace coevo::engine
