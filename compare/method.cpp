#include "compare/method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "base/digest.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/interrupt.hpp"
#include "compare/baselines/baselines.hpp"
#include "compare/program.hpp"
#include "engine/pair.hpp"
#include "engine/search.hpp"
#include "env/problems.hpp"

namespace coevo::compare {
namespace {

constexpr std::string_view command_prefix = "command:";

class BaselineMethod final : public Method {
public:
    explicit BaselineMethod(const baselines::Baseline& baseline) : baseline_(baseline) {}

    std::string fingerprint() const override { return std::string(baseline_.name); }

    Effort run(const Attempt& attempt) override {
        const auto elapsed = [began = std::chrono::steady_clock::now()] {
            return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
        };
        const Instance& instance = *attempt.subject.instance;
        const Solution solution = baseline_.solve(instance, attempt.seed, [&] {
            return interrupt_requested() ? 1 : elapsed() / attempt.seconds;
        });
        const Effort effort{elapsed()};
        write_file(attempt.solution, instance.write_solution(solution));
        return effort;
    }

private:
    const baselines::Baseline& baseline_;
};

/// Runs as `solve --jobs 1` does.
class PairMethod final : public Method {
public:
    explicit PairMethod(engine::Pair pair) : pair_(std::move(pair)) {}

    std::string fingerprint() const override {
        std::string digests;
        for (const std::string& source : pair_.team) digests += digest(source);
        return digest(digests);
    }

    void prepare(int lanes) override {
        while (std::ssize(evaluators_) < lanes) {
            evaluators_.push_back(std::make_unique<engine::LocalEvaluator>(pair_.problem, 1));
            for (int component = 0; component < std::ssize(pair_.team); ++component) {
                const Verdict verdict =
                    evaluators_.back()->compile(component, pair_.team[component]);
                if (const auto* rejection = std::get_if<Rejection>(&verdict))
                    throw Refused(fmt::format("{} of {} is rejected at the {} stage:\n{}",
                                              culprit(component), pair_.name, rejection->stage,
                                              rejection->message));
            }
        }
    }

    Effort run(const Attempt& attempt) override {
        const TrajectoryTask task{.instance = attempt.subject.instance,
                                  .team = pair_.team,
                                  .seed = attempt.seed,
                                  .budget = {.seconds = attempt.seconds}};
        const engine::SearchResult result =
            search(*evaluators_[attempt.lane], task, pair_.problem->spec().maximise);
        if (result.objective)
            write_file(attempt.solution, task.instance->write_solution(result.solution));
        if (result.faults.empty()) return {result.seconds};
        const Fault& fault = result.faults.front();
        return {result.seconds, culprit(fault.component) + " failed: " + fault.message};
    }

private:
    std::string culprit(int component) const {
        if (component < 0) return "the search";
        return "the " + pair_.problem->spec().components[component].name + " operator";
    }

    engine::Pair pair_;
    std::vector<std::unique_ptr<engine::LocalEvaluator>> evaluators_;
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

ProblemPtr own_problem_of(const std::vector<MethodName>& methods) {
    for (const auto& [name, spec] : methods) {
        if (baselines::find(spec) != nullptr || !engine::names_pair(spec)) continue;
        ProblemPtr problem = engine::problem_of_pair(spec);
        if (problem && !problem->spec().folder.empty()) return problem;
    }
    return nullptr;
}

std::unique_ptr<Method> make_method(const std::string& spec, const ProblemPtr& problem,
                                    double grace, Log& log) {
    if (spec.starts_with(command_prefix))
        return make_program_method(spec.substr(command_prefix.size()), grace);
    if (const baselines::Baseline* baseline = baselines::find(spec)) {
        if (builtin_problem(baseline->problem) != problem)
            throw InputError(fmt::format("{} is a baseline for {}, but the files are {} instances",
                                         spec, baseline->problem, problem->spec().name));
        return std::make_unique<BaselineMethod>(*baseline);
    }
    if (engine::names_pair(spec))
        return std::make_unique<PairMethod>(engine::load_pair(spec, problem, log));
    std::string known;
    for (const baselines::Baseline& baseline : baselines::all())
        if (builtin_problem(baseline.problem) == problem)
            known += fmt::format("{}, ", baseline.name);
    throw InputError(
        fmt::format("{} is not a method; use {}seed, shipped, a run folder, a folder of "
                    "operators or command:PROGRAM",
                    spec, known));
}

}  // namespace coevo::compare
