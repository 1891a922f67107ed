#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <sstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/bench/suite.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/samples.hpp"
#include "cli/terminal.hpp"
#include "engine/microbench/trial.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"
#include "env/problems.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string first;
    std::string second;
    std::string problem;
    std::string instance;
    std::string sizes;
    std::string partner;
    std::optional<std::int64_t> work;
    std::uint64_t seed = 1;
    bool json = false;
    std::vector<std::string> flags;

    std::vector<std::string> contenders() const {
        if (second.empty()) return {first};
        return {first, second};
    }
};

bool is_operator_file(const std::string& name) {
    std::error_code unreadable;
    if (name == "seed" || name == "shipped" || std::filesystem::is_directory(name, unreadable))
        return false;
    return name.ends_with(".cpp") || std::filesystem::exists(name, unreadable);
}

ProblemPtr problem_of(const std::string& name, const StopToken& stop) {
    if (!is_operator_file(name)) return engine::problem_of_pair(name, stop);
    const std::string source = decode_text(read_file(name), name);
    for (const ProblemPtr& problem : builtin_problems())
        for (const Component& component : problem->spec().components)
            if (source.find(component.function) != std::string::npos) return problem;
    return nullptr;
}

ProblemPtr named_problem(const Arguments& arguments, const StopToken& stop) {
    if (!arguments.problem.empty()) return engine::find_problem(arguments.problem, stop);
    for (const std::string& name : {arguments.first, arguments.second, arguments.partner})
        if (ProblemPtr problem = name.empty() ? nullptr : problem_of(name, stop)) return problem;
    return nullptr;
}

std::set<int> sizes_of(const Arguments& arguments, const ProblemSpec& spec) {
    if (arguments.sizes.empty()) return {spec.training_sizes.begin(), spec.training_sizes.end()};
    constexpr int largest = 100'000;
    std::set<int> sizes;
    std::istringstream list(arguments.sizes);
    for (std::string word; std::getline(list, word, ',');) {
        int size = 0;
        const char* end = word.data() + word.size();
        if (std::from_chars(word.data(), end, size).ptr != end || size < 1 || size > largest)
            throw InputError(
                fmt::format("--sizes: '{}' is not a size from 1 to {}", word, largest));
        sizes.insert(size);
    }
    return sizes;
}

void add_instances(const Arguments& arguments, BenchPlan& plan) {
    if (!arguments.instance.empty()) {
        if (!arguments.sizes.empty()) throw InputError("give --instance or --sizes, not both");
        const engine::LoadedInstance loaded =
            engine::load_instance(arguments.instance, plan.problem, terminal_log());
        plan.problem = loaded.problem;
        plan.instances.push_back({loaded.instance->name(), loaded.instance});
        return;
    }
    if (!plan.problem)
        throw InputError("cannot tell which problem " + arguments.first +
                         " is for; name it with --problem, or give an --instance");
    const bool sampled = has_only_samples(plan.problem->spec());
    std::set<int> measured;
    for (const int size : sizes_of(arguments, plan.problem->spec())) {
        const InstancePtr instance = plan.problem->generate({.size = size, .seed = arguments.seed});
        const int label = sampled ? instance->size() : size;
        if (label != size && !arguments.sizes.empty()) warn_of_sample(*instance, size);
        if (measured.insert(label).second)
            plan.instances.push_back({std::to_string(label), instance});
    }
}

/// A single operator takes its place in the pair that it is compared with, if there is one.
std::string partner_of(const Arguments& arguments) {
    if (!arguments.partner.empty()) return arguments.partner;
    for (const std::string& name : arguments.contenders())
        if (!is_operator_file(name)) return name;
    return "seed";
}

void add_contender(const Arguments& arguments, const std::string& name, BenchPlan& plan) {
    if (!is_operator_file(name)) {
        const engine::Pair pair = engine::load_pair(name, plan.problem, terminal_log());
        plan.contenders.push_back({pair.name, pair.team});
        return;
    }
    const ProblemSpec& spec = plan.problem->spec();
    const std::string source = decode_text(read_file(name), name);
    const int component = engine::component_of(spec, name, source);
    if (component < 0)
        throw InputError(
            fmt::format("cannot tell which {} operator {} is; give its function a "
                        "name such as {}",
                        spec.name, name, spec.components.front().function));
    if (plan.only_component.value_or(component) != component)
        throw InputError(fmt::format("{} and {} are operators for different components",
                                     arguments.first, arguments.second));
    plan.only_component = component;
    plan.contenders.push_back(
        {name, engine::load_pair(partner_of(arguments), plan.problem, terminal_log()).team});
    plan.contenders.back().team[component] = source;
}

int bench(const Arguments& arguments, const StopToken& stop) {
    if (arguments.work && *arguments.work < 1) throw InputError("--work must be at least 1 unit");
    BenchPlan plan{.problem = named_problem(arguments, stop),
                   .work = arguments.work,
                   .seed = arguments.seed,
                   .flags = arguments.flags,
                   .stop = stop};
    if (arguments.json) plan.flags.emplace_back("--benchmark_format=json");
    add_instances(arguments, plan);
    for (const std::string& name : arguments.contenders()) add_contender(arguments, name, plan);
    try {
        run_benchmarks(plan);
    } catch (const engine::Unmeasurable& failure) {
        print_error(failure.what());
        if (arguments.json)
            print_json({{"benchmarks", Json::array()}, {"message", failure.what()}});
        return 1;
    }
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"bench",
            "Microbenchmark operators; --benchmark_NAME=VALUE flags go to Google Benchmark",
            "coevo-jit bench seed runs/ttp-1 --sizes 100,1000 --benchmark_filter=route",
            {{"PAIR", &arguments->first, "", "A PAIR or one operator's file", true},
             {"OTHER", &arguments->second, "", "A second one, to set beside the first"},
             {"--problem", &arguments->problem, "PROBLEM", "The problem, if nothing else tells"},
             {"--instance", &arguments->instance, "FILE", "Measure on this instance"},
             {"--sizes", &arguments->sizes, "N,N,...",
              "Measure on generated instances (default: the problem's training sizes)"},
             {"--partner", &arguments->partner, "PAIR",
              "The pair in which a single operator runs (default: the other PAIR, else seed)"},
             {"--work", &arguments->work, "UNITS",
              "Each trajectory's budget (default: as in training)"},
             {"--seed", &arguments->seed, "N", "The random seed (default 1)"},
             {"--json", &arguments->json, "", "Print Google Benchmark's JSON"}},
            [arguments](const StopToken& stop) { return bench(*arguments, stop); },
            &arguments->flags};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
