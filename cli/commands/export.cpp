#include <fmt/core.h>

#include <algorithm>
#include <future>

#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/problem_lookup.hpp"
#include "export/kit.hpp"
#include "export/manifest.hpp"
#include "jit/job.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string pair;
    std::string out;
    std::string problem;
    std::string cpu = "x86-64";
    bool json = false;
};

/// A short search whose result goes into the manifest, so that a library can be checked anywhere.
TrajectoryTask check_task(const engine::Pair& pair) {
    const ProblemSpec& spec = pair.problem->spec();
    const int size = spec.training_sizes.empty() ? spec.tiny_size : spec.training_sizes.front();
    constexpr std::int64_t work = work_per_second / 20;
    return {pair.problem->generate({.size = size, .seed = 1}), pair.team, {}, 1, {.work = work}};
}

/// The objective of the task, or why the pair is not fit to be exported.
std::variant<double, Rejection> try_out(const engine::Pair& pair, const TrajectoryTask& task,
                                        const std::string& cpu) {
    // Each operator has two builds, with and without index checks, and all are made side by side.
    // Where this machine is sure to run it, the second is the one that is exported.
    const int builds = 2 * static_cast<int>(pair.team.size());
    engine::LocalEvaluator evaluator(pair.problem, std::min(builds, engine::default_jobs()), false,
                                     "/proc/self/exe", cpu == "x86-64" ? cpu : "native");
    std::vector<std::future<Verdict>> verdicts;
    for (int component = 0; component < std::ssize(pair.team); ++component) {
        const Candidate candidate{
            .component = component, .source = pair.team[component], .stop = task.stop};
        verdicts.push_back(std::async(
            std::launch::async, [&evaluator, candidate] { return evaluator.validate(candidate); }));
        verdicts.push_back(std::async(std::launch::async, [&evaluator, candidate] {
            return evaluator.compile(candidate.component, candidate.source, candidate.stop);
        }));
    }
    const std::vector<Component>& components = pair.problem->spec().components;
    for (int build = 0; build < builds; ++build) {
        const Verdict verdict = verdicts[build].get();
        if (const auto* rejection = std::get_if<Rejection>(&verdict))
            return Rejection{rejection->stage,
                             describe_rejection(fmt::format("the {} operator of {}",
                                                            components[build / 2].name, pair.name),
                                                *rejection)};
    }
    const TrajectoryResult result = evaluator.run(task);
    if (result.objective && !result.fault) return *result.objective;
    return Rejection{"run", fmt::format("the operators of {} fail together: {}", pair.name,
                                        result.fault ? result.fault->message : "no solution")};
}

int refuse(const Arguments& arguments, const Rejection& rejection) {
    print_error(rejection.message);
    if (arguments.json)
        print_json(
            {{"library", Json()}, {"stage", rejection.stage}, {"message", rejection.message}});
    return 1;
}

int export_pair(const Arguments& arguments, const StopToken& stop) {
    const std::string cpu_model = jit::resolve_target(arguments.cpu).cpu;
    const engine::Pair pair = engine::load_pair(
        arguments.pair,
        arguments.problem.empty() ? nullptr : engine::find_problem(arguments.problem, stop),
        terminal_log(), stop);
    const std::filesystem::path out = arguments.out;
    exporting::Destination destination(out, exporting::exported_files(out));
    TrajectoryTask task = check_task(pair);
    task.stop = stop;
    const auto trial = try_out(pair, task, arguments.cpu);
    if (const auto* rejection = std::get_if<Rejection>(&trial))
        return refuse(arguments, *rejection);

    const ProblemSpec& spec = pair.problem->spec();
    exporting::FolderContent content =
        exporting::build_kit(pair, arguments.cpu, destination.scratch(), stop);
    content[exporting::example_name(spec)] = task.instance->text();
    exporting::add_manifest(content, pair, arguments.cpu, task, std::get<double>(trial));
    destination.commit(content, stop);

    const std::string library = out / exporting::library_name(spec);
    if (arguments.json) {
        print_json({{"library", library},
                    {"manifest", (out / "manifest.json").string()},
                    {"cpu", arguments.cpu}});
    } else {
        say(fmt::format("Wrote {} for {} CPUs.", library, cpu_model));
        say(fmt::format("{} shows how to call it from C and Python.",
                        (out / "README.md").string()));
    }
    note("The library runs evolved code in the calling process, with no sandbox.");
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"export",
            "Write a pair as a shared library with a C interface",
            "coevo-jit export runs/ttp-1 --out ttp-library",
            {{"PAIR", &arguments->pair, "", "A run folder, a folder of operators, seed or shipped",
              true},
             {"--out", &arguments->out, "DIR", "A new folder, or an earlier export", true},
             {"--problem", &arguments->problem, "PROBLEM", "The problem, if the pair cannot tell"},
             {"--cpu", &arguments->cpu, "CPU",
              "x86-64 (the default, which runs anywhere), native, or a name such as x86-64-v3"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken& stop) { return export_pair(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
