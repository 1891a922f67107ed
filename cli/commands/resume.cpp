#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "cli/run/conclusion.hpp"
#include "cli/run/flags.hpp"
#include "cli/run/session.hpp"
#include "cli/terminal.hpp"
#include "cluster/cluster.hpp"
#include "core/run_record.hpp"
#include "core/store/build.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string folder;
    RunFlags flags;
};

Settings changed_settings(const Settings& stored, const RunFlags& flags) {
    Settings settings = stored;
    flags.apply(settings);
    make_paths_absolute(settings);
    check_settings(settings);
    const std::vector<SettingDescription> before = describe_settings(stored);
    const std::vector<SettingDescription> after = describe_settings(settings);
    for (std::size_t at = 0; at < before.size(); ++at)
        if (!before[at].resumable && before[at].value != after[at].value)
            throw InputError(
                fmt::format("{} is {} in this run and cannot change; start a new run "
                            "from its best pair with --pair",
                            before[at].key, before[at].value));
    return settings;
}

void continue_run(const Arguments& arguments, cluster::Cluster& cluster, const StopToken& stop) {
    const int jobs = arguments.flags.job_count();
    RunStore store(arguments.folder, {&terminal_log(), stop});
    RunInfo info = store.info();
    Settings settings = changed_settings(store.settings(), arguments.flags);
    const int done = store.state().record.generation;
    if (settings.generations < done) {
        note(fmt::format("the run already has {} generations", done));
        settings.generations = done;
    }
    if (settings.generations == done && store.tested()) {
        info.status = "finished";
        return store.update(info, settings);
    }
    const ProblemPtr problem = engine::find_problem(RunRecord(arguments.folder).problem_argument());
    const ProblemSpec& spec = problem->spec();
    if (!std::ranges::equal(spec.components, info.components, {}, &Component::name))
        throw InputError(arguments.folder + ": the problem's components are no longer the run's");
    if (const std::string other_build = other_build_notice(info); !other_build.empty())
        warn(other_build +
             ". It goes on with its own method and settings, but is no longer repeatable");
    const Writers writers = hire_writers(settings, spec, info);
    const auto evaluator = cluster.evaluator(problem, jobs, !settings.ablation.tools);
    store.update(info, settings);
    carry_out(store, *problem, *evaluator, writers);
}

int resume(const Arguments& arguments, const StopToken& stop) {
    cluster::Cluster cluster;
    if (cluster.rank() != 0) return cluster.serve();
    continue_run(arguments, cluster, stop);
    conclude(arguments.folder, arguments.flags.json);
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"resume", "Continue or extend a run", "coevo-jit resume runs/ttp-1 --generations 40",
            arguments->flags.options({{"DIR", &arguments->folder, "", "The run folder", true}}),
            [arguments](const StopToken& stop) { return resume(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
