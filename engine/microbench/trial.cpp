#include "engine/microbench/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/codec.hpp"
#include "engine/faults.hpp"
#include "engine/profiling.hpp"
#include "jit/compiler.hpp"
#include "jit/source_map.hpp"

namespace coevo::engine {
namespace {

/// Names the tool that an operator was in: the outermost function of the problem's headers.
class ToolFinder {
public:
    ToolFinder(const ProblemSpec& spec, int component, const std::string& object)
        : map_(object, jit::operator_symbol(component)),
          scope_(spec.scope + "::"),
          own_file_(spec.components[component].name + ".cpp") {}

    std::string find(const StackSample& sample) {
        for (int depth = std::clamp<int>(sample.depth, 0, sample.offsets.size()); depth-- > 0;) {
            const auto [known, is_new] = tools_.try_emplace(sample.offsets[depth]);
            if (is_new) known->second = tool_at(known->first);
            if (!known->second.empty()) return known->second;
        }
        return Split::own_code;
    }

private:
    std::string tool_at(std::int32_t offset) const {
        for (const jit::SourceFrame& frame : map_.frames(offset))
            for (const std::string& scope : {scope_, std::string("coevo::")})
                if (frame.file != own_file_ && frame.function.starts_with(scope))
                    return without_template_arguments(frame.function.substr(scope.size()));
        return "";
    }

    static std::string without_template_arguments(std::string_view name) {
        std::string plain;
        int depth = 0;
        for (const char letter : name) {
            depth += letter == '<' ? 1 : 0;
            if (depth == 0) plain += letter;
            depth -= letter == '>' && depth > 0 ? 1 : 0;
        }
        return plain;
    }

    jit::SourceMap map_;
    std::string scope_;
    std::string own_file_;
    std::map<std::int32_t, std::string> tools_;
};

void add(Timing& total, const Timing& claimed) {
    for (const auto field : {&Timing::real_seconds, &Timing::cpu_seconds, &Timing::work,
                             &Timing::moves, &Timing::improving, &Timing::gain})
        if (std::isfinite(claimed.*field)) total.*field += std::clamp(claimed.*field, 0.0, 1e100);
}

}  // namespace

Trial::Trial(const ProblemSpec& spec, WorkerPool& workers, ObjectStore& objects, std::string name,
             TrajectoryTask task, int trajectories_per_repetition)
    : spec_(spec),
      workers_(workers),
      objects_(objects),
      name_(std::move(name)),
      task_(std::move(task)),
      trajectories_per_repetition_(trajectories_per_repetition) {}

const Measurement& Trial::measure(int subject, Stage stage, int repetition) {
    const auto [known, is_new] = measurements_.try_emplace({subject, stage, repetition});
    Measurement& total = known->second;
    for (int index = 0; is_new && index < trajectories_per_repetition_; ++index) {
        const int trajectory = repetition * trajectories_per_repetition_ + index;
        const TimingRequest request{make_request(assign(task_of(trajectory), {})),
                                    window(trajectory, stage), subject};
        add(total,
            codec::decode<Timing>(observe(Kind::time, codec::encode(request), request.run.limits)));
        total.count += request.window.length;
    }
    return total;
}

const Split& Trial::split(int component, Stage stage) {
    if (!std::exchange(sampled_, true)) sample();
    return splits_[{component, stage}];
}

const TeamProfile& Trial::profile() {
    if (profile_) return *profile_;
    std::vector<TeamProfile> profiles;
    for (int trajectory = 0; trajectory < trajectories_per_repetition_; ++trajectory)
        profiles.push_back(profile_team(spec_, task_of(trajectory), objects_, workers_));
    return profile_.emplace(mean_profile(profiles));
}

WorkProfile Trial::work_of(int component) {
    const std::vector<WorkProfile>& operators = profile().operators;
    return operators.empty() ? WorkProfile() : operators.at(component);
}

void Trial::sample() {
    const Build build{.line_tables = true};
    std::vector<std::unique_ptr<ToolFinder>> finders;
    for (const std::string& object : assign(task_, build).operators)
        finders.push_back(std::make_unique<ToolFinder>(spec_, finders.size(), object));
    for (int trajectory = 0; trajectory < 2 * trajectories_per_repetition_; ++trajectory) {
        const std::array windows{std::pair{Stage::early, window(trajectory, Stage::early)},
                                 std::pair{Stage::late, window(trajectory, Stage::late)}};
        const RunRequest request = make_request(assign(task_of(trajectory), build));
        const std::string reply = observe(Kind::sample, codec::encode(request), request.limits);
        for (const StackSample& sample : codec::decode<std::vector<StackSample>>(reply)) {
            if (sample.component < 0 || sample.component >= std::ssize(finders)) continue;
            for (const auto& [stage, window] : windows) {
                if (!window.holds(sample.iteration)) continue;
                Split& split = splits_[{sample.component, stage}];
                ++split.samples;
                ++split.shares[finders[sample.component]->find(sample)];
            }
        }
    }
    for (auto& [key, split] : splits_)
        for (auto& [tool, share] : split.shares) share /= split.samples;
}

Assignment Trial::assign(const TrajectoryTask& task, Build build) {
    Assignment assignment{spec_, task, objects_.driver(task.stop)};
    for (const std::string& source : task.team) {
        const int component = static_cast<int>(assignment.operators.size());
        const auto compiled = objects_.get(component, source, build, task.stop);
        if (!compiled->stage.empty())
            throw Unmeasurable(describe_rejection(
                fmt::format("the {} operator of {}", spec_.components[component].name, name_),
                {compiled->stage, compiled->message}));
        assignment.operators.push_back(compiled->object);
    }
    return assignment;
}

TrajectoryTask Trial::task_of(int trajectory) const {
    TrajectoryTask task = task_;
    task.seed += static_cast<std::uint64_t>(trajectory);
    return task;
}

/// Under a work budget a trajectory repeats exactly, so a first run tells how long it will be.
Window Trial::window(int trajectory, Stage stage) {
    if (!iterations_.contains(trajectory)) {
        const TrajectoryTask task = task_of(trajectory);
        const Assignment assignment = assign(task, {});
        const TrajectoryResult result = supervise(*workers_.lease(), assignment, nullptr).result;
        if (result.fault) fail(*result.fault);
        const std::int64_t whole = result.counters.operators[task.team.size() - 1].calls;
        if (whole == 0)
            throw Unmeasurable(
                fmt::format("{} does not finish one iteration on {} in {} units of "
                            "work; give a larger --work",
                            name_, task.instance->name(), task.budget.work));
        // The end of the budget may have cut the last iteration short.
        iterations_[trajectory] = std::max<std::int64_t>(1, result.counters.iterations - 1);
    }
    const std::int64_t iterations = iterations_.at(trajectory);
    const std::int64_t length = std::max<std::int64_t>(1, iterations / 4);
    return {stage == Stage::early ? 1 : iterations - length + 1, length};
}

std::string Trial::observe(Kind kind, const std::string& request, const sandbox::Limits& limits) {
    const WorkerPool::Lease worker = workers_.lease();
    const RunReply reply = worker->run(kind, request, task_.stop);
    const Claims claims = worker->record().claims(static_cast<int>(task_.team.size()));
    if (const std::optional<Fault> fault = find_fault(reply, claims, limits)) fail(*fault);
    const std::optional<std::string> observed = worker->record().solutions().latest();
    if (!observed) fail({-1, "it overwrote its measurements"});
    return *observed;
}

void Trial::fail(const Fault& fault) const {
    throw Unmeasurable(
        fmt::format("{} on {}: {}", name_, task_.instance->name(), describe_fault(fault, spec_)));
}

}  // namespace coevo::engine
