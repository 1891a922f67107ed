#include "cli/run/continuation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "cli/run/flags.hpp"
#include "cli/run/session.hpp"
#include "cli/terminal.hpp"
#include "core/run_record.hpp"
#include "core/store/build.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

Settings changed_settings(const Settings& stored, const Continuation& continuation) {
    Settings settings = stored;
    continuation.amend(settings);
    make_paths_absolute(settings);
    check_settings(settings);
    const std::vector<SettingDescription> before = describe_settings(stored);
    const std::vector<SettingDescription> after = describe_settings(settings);
    for (std::size_t at = 0; at < before.size(); ++at) {
        const SettingDescription& setting = before[at];
        if (setting.resumable || setting.value == after[at].value) continue;
        const std::string fact =
            fmt::format("{} is {} in this run and cannot change", setting.key, setting.value);
        if (continuation.fixed == FixedSettings::refuse_change || setting.value.empty())
            throw InputError(fact + "; start a new run from its best pair with --pair");
        warn(fact);
        assign_setting(settings, setting.key + "=" + setting.value);
    }
    return settings;
}

}  // namespace

void continue_run(const Continuation& continuation, cluster::Cluster& cluster,
                  const StopToken& stop) {
    RunStore store(continuation.folder, {&terminal_log(), stop});
    RunInfo info = store.info();
    Settings settings = changed_settings(store.settings(), continuation);
    const int done = store.state().record.generation;
    if (settings.generations < done) {
        note(fmt::format("the run already has {} generations", done));
        settings.generations = done;
    }
    if (settings.generations == done && store.tested()) {
        info.status = "finished";
        return store.update(info, settings);
    }
    const ProblemPtr problem =
        engine::find_problem(RunRecord(continuation.folder).problem_argument(), stop);
    const ProblemSpec& spec = problem->spec();
    if (!std::ranges::equal(spec.components, info.components, {}, &Component::name))
        throw InputError(continuation.folder.string() +
                         ": the problem's components are no longer the run's");
    if (const std::string other_build = other_build_notice(info); !other_build.empty())
        warn(other_build +
             ". It goes on with its own method and settings, but is no longer repeatable");
    const Writers writers = hire_writers(settings, spec, info);
    const auto evaluator = cluster.evaluator(problem, continuation.jobs, !settings.ablation.tools);
    store.update(info, settings);
    carry_out(store, *problem, *evaluator, writers, stop);
}

}  // namespace coevo::cli
