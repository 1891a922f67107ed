#include "compare/method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/stopwatch.hpp"
#include "compare/baselines/baselines.hpp"
#include "compare/program.hpp"
#include "engine/pair.hpp"
#include "engine/search.hpp"
#include "env/problems.hpp"

namespace coevo::compare {

/// An evaluator of one slot for each lane, started on first use.
class LaneEvaluators {
public:
    explicit LaneEvaluators(ProblemPtr problem) : problem_(std::move(problem)) {}

    engine::LocalEvaluator& of(int lane) {
        const std::lock_guard lock(mutex_);
        return evaluators_.try_emplace(lane, problem_, 1).first->second;
    }

private:
    ProblemPtr problem_;
    std::mutex mutex_;
    std::map<int, engine::LocalEvaluator> evaluators_;
};

namespace {

constexpr std::string_view command_prefix = "command:";

class BaselineMethod final : public Method {
public:
    explicit BaselineMethod(const baselines::Baseline& baseline) : baseline_(baseline) {}

    std::string fingerprint() const override { return std::string(baseline_.name); }

    RunReport run(const RunRequest& request) override {
        const Stopwatch clock;
        const Instance& instance = *request.on.instance;
        const Solution solution = baseline_.solve(instance, request.seed, [&] {
            return request.stop.requested() ? 1 : clock.seconds() / request.budget.seconds;
        });
        const RunReport report{clock.seconds()};
        write_file(request.solution, instance.write_solution(solution));
        return report;
    }

private:
    const baselines::Baseline& baseline_;
};

/// Runs as `solve --jobs 1` does.
class PairMethod final : public Method {
public:
    PairMethod(engine::Pair pair, std::shared_ptr<LaneEvaluators> evaluators)
        : pair_(std::move(pair)), evaluators_(std::move(evaluators)) {
        std::string digests;
        for (const std::string& source : pair_.team) digests += digest(source);
        fingerprint_ = digest(digests);
    }

    std::string fingerprint() const override { return fingerprint_; }
    bool counts_work() const override { return true; }

    void prepare(int lane, const StopToken& stop) override {
        for (int component = 0; component < std::ssize(pair_.team); ++component) {
            const Verdict verdict =
                evaluators_->of(lane).compile(component, pair_.team[component], stop);
            if (const auto* rejection = std::get_if<Rejection>(&verdict))
                throw Refused(
                    describe_rejection(culprit(component) + " of " + pair_.name, *rejection));
        }
    }

    RunReport run(const RunRequest& request) override {
        const TrajectoryTask task{.instance = request.on.instance,
                                  .team = pair_.team,
                                  .seed = request.seed,
                                  .budget = request.budget,
                                  .stop = request.stop};
        const engine::SearchResult result = search_in(evaluators_->of(request.lane), task);
        if (result.objective)
            write_file(request.solution, task.instance->write_solution(result.solution));
        if (result.faults.empty() && result.iterations == 0)
            return {result.seconds, "no operator ran, as the budget went on the start; raise it"};
        if (result.faults.empty()) return {result.seconds};
        const Fault& fault = result.faults.front();
        return {result.seconds, culprit(fault.component) + " failed: " + fault.message};
    }

private:
    /// Under a budget of work a search is one trajectory, whose steps need not be followed.
    engine::SearchResult search_in(engine::LocalEvaluator& evaluator,
                                   const TrajectoryTask& task) const {
        if (task.budget.work == 0) return search(evaluator, task, pair_.problem->spec().maximise);
        const Stopwatch clock;
        const TrajectoryResult last = evaluator.run(task);
        engine::SearchResult result{.solution = last.solution,
                                    .objective = last.objective,
                                    .seconds = clock.seconds(),
                                    .iterations = last.counters.iterations};
        if (last.fault) result.faults.push_back(*last.fault);
        return result;
    }

    std::string culprit(int component) const {
        if (component < 0) return "the search";
        return "the " + pair_.problem->spec().components[component].name + " operator";
    }

    engine::Pair pair_;
    std::shared_ptr<LaneEvaluators> evaluators_;
    std::string fingerprint_;
};

MethodName name_method(std::string entry) {
    entry.erase(0, entry.find_first_not_of(' '));
    entry.erase(entry.find_last_not_of(' ') + 1);
    const std::size_t sign = entry.find('=');
    const bool named = sign != std::string::npos && !entry.starts_with(command_prefix) &&
                       !engine::names_pair(entry);
    MethodName method{entry.substr(0, named ? sign : entry.size()),
                      entry.substr(named ? sign + 1 : 0)};
    if (method.name.empty() || method.spec.empty() || method.spec == command_prefix)
        throw InputError("--methods has an empty entry; write it like shipped,s5,command:./solver");
    return method;
}

}  // namespace

std::vector<MethodName> parse_methods(const std::string& list) {
    std::vector<std::string> entries(1);
    for (const char c : list) {
        if (c != ',')
            entries.back() += c;
        else if (entries.back().ends_with('\\'))
            entries.back().back() = c;
        else
            entries.emplace_back();
    }
    std::vector<MethodName> methods;
    for (const std::string& entry : entries) {
        MethodName method = name_method(entry);
        if (std::ranges::count(methods, method.name, &MethodName::name) > 0)
            throw InputError("--methods names " + method.name +
                             " twice; tell them apart with NAME=METHOD");
        methods.push_back(std::move(method));
    }
    return methods;
}

ProblemPtr own_problem_of(const std::vector<MethodName>& methods, const StopToken& stop) {
    for (const auto& [name, spec] : methods) {
        if (baselines::find(spec) != nullptr || !engine::names_pair(spec)) continue;
        ProblemPtr problem = engine::problem_of_pair(spec, stop);
        if (problem && !problem->spec().folder.empty()) return problem;
    }
    return nullptr;
}

MethodFactory::MethodFactory(ProblemPtr problem, double grace, Log& log)
    : problem_(std::move(problem)),
      grace_(grace),
      log_(log),
      evaluators_(std::make_shared<LaneEvaluators>(problem_)) {}

std::unique_ptr<Method> MethodFactory::make(const std::string& spec) const {
    if (spec.starts_with(command_prefix))
        return make_program_method(spec.substr(command_prefix.size()), grace_);
    if (const baselines::Baseline* baseline = baselines::find(spec)) {
        if (builtin_problem(baseline->problem) != problem_)
            throw InputError(fmt::format("{} is a baseline for {}, but the files are {} instances",
                                         spec, baseline->problem, problem_->spec().name));
        return std::make_unique<BaselineMethod>(*baseline);
    }
    if (engine::names_pair(spec))
        return std::make_unique<PairMethod>(engine::load_pair(spec, problem_, log_), evaluators_);
    std::string known;
    for (const baselines::Baseline& baseline : baselines::all())
        if (builtin_problem(baseline.problem) == problem_)
            known += fmt::format("{}, ", baseline.name);
    throw InputError(
        fmt::format("{} is not a method; use {}seed, shipped, a run folder, RUN:11+12, a "
                    "folder of operators or command:PROGRAM",
                    spec, known));
}

}  // namespace coevo::compare
