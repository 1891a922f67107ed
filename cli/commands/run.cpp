#include "base/errors.hpp"
#include "cli/run/conclusion.hpp"
#include "cli/run/continuation.hpp"
#include "cli/run/flags.hpp"
#include "cli/run/instance_flags.hpp"
#include "cli/run/new_run.hpp"
#include "cli/run/session.hpp"
#include "cli/terminal.hpp"
#include "cluster/cluster.hpp"
#include "cluster/launch.hpp"
#include "core/instance_sets.hpp"
#include "core/method/budget_check.hpp"
#include "core/seeds.hpp"
#include "core/store/build.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string problem;
    std::string out;
    std::string preset = "default";
    std::string pair;
    InstanceFlags instances;
    bool resume = false;
    RunFlags flags;
};

Settings settings_from(const Arguments& arguments, Settings settings) {
    apply_preset(settings, arguments.preset);
    arguments.flags.apply(settings);
    arguments.instances.apply(settings);
    if (!arguments.pair.empty()) settings.pair = arguments.pair;
    check_settings(settings);
    return settings;
}

/// The run that `replay:RUN` names, or null.
std::unique_ptr<RunRecord> replayed_run(const Settings& settings) {
    const std::string prefix = "replay:";
    if (!settings.llm.front().starts_with(prefix)) return nullptr;
    return std::make_unique<RunRecord>(settings.llm.front().substr(prefix.size()));
}

/// A replay goes as far as the original came, whatever stopped that.
Settings settings_to_replay(const RunRecord& original) {
    Settings settings = original.settings();
    settings.generations = original.last_generation().value_or(GenerationRecord{}).generation;
    settings.limits = {.unusable_replies = 0};
    return settings;
}

/// Everything that can be wrong with the input is found before the folder is touched.
std::filesystem::path evolve(const Arguments& arguments, cluster::Cluster& cluster,
                             const StopToken& stop) {
    const int jobs = arguments.flags.job_count();
    Settings settings = settings_from(arguments, {});
    const auto original = replayed_run(settings);
    if (original) settings = settings_from(arguments, settings_to_replay(*original));
    if (original && !other_build_notice(original->info()).empty())
        warn(other_build_notice(original->info()) + ", so the replay may take another course");
    if (!arguments.out.empty()) refuse_used_folder(arguments.out);

    const ProblemPtr problem = engine::find_problem(arguments.problem, stop);
    const ProblemSpec& spec = problem->spec();
    NewRun run = describe_run(spec, settings);
    if (original)
        add_recorded(run, *original);
    else
        add_instances(run, problem, stop);
    arguments.instances.add_reference(run.info, run.instances[2], spec);
    const Team pair = original || settings.pair.empty()
                          ? Team()
                          : engine::load_pair(settings.pair, problem, terminal_log()).team;
    make_paths_absolute(run.settings);
    const Writers writers = hire_writers(run.settings, spec, run.info);
    const auto evaluator = cluster.evaluator(problem, jobs, !settings.ablation.tools);
    if (!original) {
        note("compiling and checking the seed operators");
        run.seeds = gather_seeds(spec, pair, settings.ablation.tools, *evaluator, stop);
        Team first_seeds;
        for (const auto& of_component : run.seeds)
            first_seeds.push_back(of_component.front().source);
        check_budget(read_sets(run.instances, *problem, stop), first_seeds, run.settings,
                     *evaluator, stop);
    }
    RunStore store =
        create_run(arguments.out.empty() ? claim_default_folder(spec.name).string() : arguments.out,
                   run, stop);
    carry_out(store, *problem, *evaluator, writers, stop);
    return store.folder();
}

/// The arguments with this task's own folder and seed, under --independent.
Arguments for_this_task(Arguments arguments) {
    if (!arguments.flags.independent) return arguments;
    if (!arguments.out.empty()) arguments.out = arguments.flags.own_folder(arguments.out);
    arguments.instances.seed = settings_from(arguments, {}).seed + cluster::current_launch().task;
    return arguments;
}

/// For a batch job, which repeats its whole command line whenever it is started again.
std::filesystem::path evolve_further(const Arguments& arguments, cluster::Cluster& cluster,
                                     const StopToken& stop) {
    if (const RunInfo info = RunRecord(arguments.out).info();
        !info.user_problem && info.problem != arguments.problem)
        throw InputError(arguments.out + " holds a run of " + info.problem +
                         "; choose another --out");
    continue_run(
        {.folder = arguments.out,
         .amend = [&](Settings& settings) { settings = settings_from(arguments, settings); },
         .fixed = FixedSettings::warn_and_keep,
         .jobs = arguments.flags.job_count()},
        cluster, stop);
    return arguments.out;
}

int start_run(const Arguments& given, const StopToken& stop) {
    cluster::Cluster cluster(stop, given.flags.independent);
    if (cluster.rank() != 0) return cluster.serve();
    if (given.resume && given.out.empty()) throw InputError("--resume needs --out DIR");
    given.flags.warn_of_binding();
    const Arguments arguments = for_this_task(given);
    const bool begun = arguments.resume && holds_run(arguments.out);
    conclude((begun ? evolve_further : evolve)(arguments, cluster, stop), arguments.flags.json);
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {
        "run", "Evolve a pair of operators", "coevo-jit run ttp --generations 8 --out runs/first",
        arguments->flags.options(arguments->instances.options(
            {{"PROBLEM", &arguments->problem, "", "ttp, tpp or the folder of your problem", true},
             {"--out", &arguments->out, "DIR", "The run folder; by default runs/PROBLEM-N"},
             {"--resume", &arguments->resume, "", "If --out holds a run, continue it"},
             {"--preset", &arguments->preset, "NAME", "paper: the paper's settings"},
             {"--pair", &arguments->pair, "PAIR",
              "Start from these operators as well as the seeds"}})),
        [arguments](const StopToken& stop) { return start_run(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
