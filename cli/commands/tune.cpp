#include <fmt/format.h>

#include <ranges>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/json.hpp"
#include "cli/outputs.hpp"
#include "cli/run/flags.hpp"
#include "cli/run/instance_flags.hpp"
#include "cli/run/new_run.hpp"
#include "cli/terminal.hpp"
#include "cluster/cluster.hpp"
#include "core/instance_sets.hpp"
#include "core/method/budget_check.hpp"
#include "core/method/evidence.hpp"
#include "core/method/final_test.hpp"
#include "core/method/orders.hpp"
#include "core/tuning/literals.hpp"
#include "core/tuning/tune_team.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"
#include "llm/composer/family.hpp"
#include "report/summary.hpp"

namespace coevo::cli {
namespace {

namespace fs = std::filesystem;

struct Arguments {
    std::string pair;
    std::string out;
    std::string problem;
    int trajectories = 4800;
    InstanceFlags instances;
    RunFlags flags;
};

Settings settings_from(const Arguments& arguments) {
    Settings settings;
    // Tuning gains tenths of a point, which a run's test set is too small to show.
    settings.instances.test_count = 192;
    arguments.flags.apply(settings);
    arguments.instances.apply(settings);
    check_settings(settings);
    if (arguments.trajectories < 1) throw InputError("--trajectories must be at least 1");
    if (settings.tuning.variants == 0)
        throw InputError("tuning.variants is 0, which tunes nothing");
    settings.selection.scheme = "pooled";
    return settings;
}

fs::path file_of(const fs::path& folder, const Component& component) {
    return folder / (component.name + ".cpp");
}

void refuse_used_output(const fs::path& folder, const ProblemSpec& spec) {
    for (const Component& component : spec.components) {
        const fs::path file = file_of(folder, component);
        if (std::error_code unreadable; fs::exists(file, unreadable))
            throw InputError(file.string() + " would be overwritten; choose another --out");
        check_output({"--out", file});
    }
}

std::vector<FamilyForms> forms_of(const engine::Pair& pair, const Settings& settings,
                                  const RunInfo& info, Families& families) {
    const ProblemSpec& spec = pair.problem->spec();
    for (int component = 0; component < std::ssize(pair.team); ++component) {
        const Verdict verdict = families.validate(component, pair.team[component], Origin::user);
        if (const auto* rejection = std::get_if<Rejection>(&verdict))
            throw InputError(describe_rejection(
                spec.components[component].name + ".cpp of " + pair.name, *rejection));
    }
    std::vector<FamilyForms> forms(pair.team.size());
    for (const int component : evolving_components(info.components, settings)) {
        forms[component] = llm::derivation_family(spec, component, pair.team[component]);
        std::ranges::copy(literal_family(pair.team[component], component),
                          std::back_inserter(forms[component]));
    }
    return forms;
}

/// If the files cannot be written, the sources go to the terminal before the error does.
void write_team(const fs::path& folder, const ProblemSpec& spec, const Team& team) try {
    for (std::size_t at = 0; at < team.size(); ++at)
        write_file(file_of(folder, spec.components[at]), team[at]);
} catch (const OutsideError&) {
    for (std::size_t at = 0; at < team.size(); ++at)
        note(fmt::format("--- {}.cpp\n{}", spec.components[at].name, team[at]));
    throw;
}

void print_result(const Arguments& arguments, const engine::Pair& pair, const Team& tuned,
                  const RunInfo& info, const TestRecord& test, int trajectories) {
    Json changes = Json::object();
    for (std::size_t at = 0; at < tuned.size(); ++at)
        changes[info.components[at]] = changed_literals(pair.team[at], tuned[at]);
    const std::optional<double> gap = report::mean_gap(info, test, &TestCase::best);
    if (arguments.flags.json) {
        Json out = interval_json(test.gain, "gain");
        out.update({{"folder", arguments.out},
                    {"problem", info.problem},
                    {"original", test.seed_mean},
                    {"tuned", test.best_mean},
                    {"wins", test.wins},
                    {"ties", test.ties},
                    {"losses", test.losses},
                    {"faults", test.faults},
                    {"trajectories", trajectories},
                    {"changes", changes}});
        if (gap) out["gap"] = *gap;
        return print_json(out);
    }
    for (const auto& [component, lines] : changes.items())
        say(fmt::format(
            "{}: {}", component,
            lines.empty()
                ? "unchanged"
                : fmt::format("{}", fmt::join(lines.get<std::vector<std::string>>(), "; "))));
    say(fmt::format("Tuned on test      {:.2f}\nOriginal on test   {:.2f}", test.best_mean,
                    test.seed_mean));
    if (test.gain) say("Lead               " + describe_reward_lead(*test.gain));
    if (gap) say(fmt::format("Gap to reference   {:.3f}%", *gap));
    say("Next               coevo-jit solve FILE --pair " + arguments.out +
        (info.user_problem ? " --problem " + pair.problem->spec().folder.string() : ""));
}

int tune(const Arguments& arguments, const StopToken& stop) {
    cluster::Cluster cluster(stop);
    if (cluster.rank() != 0) return cluster.serve();
    const int jobs = arguments.flags.job_count();
    const Settings given = settings_from(arguments);
    const engine::Pair pair = engine::load_pair(
        arguments.pair,
        arguments.problem.empty() ? nullptr : engine::find_problem(arguments.problem, stop),
        terminal_log(), stop);
    const ProblemSpec& spec = pair.problem->spec();
    refuse_used_output(arguments.out, spec);
    NewRun run = describe_run(spec, given);
    add_instances(run, pair.problem, stop);
    arguments.instances.add_reference(run.info, run.instances[2], spec);
    const Settings& settings = run.settings;
    const InstanceSets sets = read_sets(run.instances, *pair.problem, stop);

    const auto evaluator = cluster.evaluator(pair.problem, jobs, !settings.ablation.tools);
    const StopSource abort(stop);
    TaskPool pool(evaluator->slots(), abort.token());
    Trials trials(sets, *pair.problem, settings, *evaluator, pool);
    Families families({}, *evaluator, pool);
    const PoolGuard guard{pool, abort};
    TeamTuning tuning(pair.team, forms_of(pair, settings, run.info, families), settings, trials,
                      families);
    if (std::ranges::none_of(std::views::iota(0, static_cast<int>(pair.team.size())),
                             [&](int at) { return tuning.tunes(at); }))
        throw InputError(pair.name +
                         " has no constant to tune; mark one as in: 0.3 /* tune 0.05..2 log */");
    check_budget(sets, pair.team, settings, *evaluator, stop);

    Team tuned;
    Effort effort;
    TestRecord test;
    try {
        effort = tuning.learn(arguments.trajectories, [&](int done) {
            terminal_log().progress(
                fmt::format("tuning: {} of {} trajectories", done, arguments.trajectories));
        });
        const std::string objection = tuning.objection(effort);
        if (!objection.empty()) warn("the original values are kept: " + objection);
        tuned = objection.empty() ? tuning.tuned() : pair.team;
        test = run_test(pair.team, tuned, trials).test;
    } catch (const Interrupted&) {
        if (tuned.empty()) tuned = tuning.tuned();
        if (tuned == pair.team) throw;
        write_team(arguments.out, spec, tuned);
        throw Interrupted("interrupted; " + arguments.out + " holds the values so far, untested");
    }
    terminal_log().end_progress();
    print_result(arguments, pair, tuned, run.info, test, effort.trajectories + test.trajectories);
    if (test.faults > 0) warn(report::test_faults(test));
    write_team(arguments.out, spec, tuned);
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    RunFlags& flags = arguments->flags;
    std::vector<Option> options = arguments->instances.options(
        {{"PAIR", &arguments->pair, "", "A run, a folder of operators, seed or shipped", true},
         {"--out", &arguments->out, "DIR", "The folder for the tuned operators", true},
         {"--problem", &arguments->problem, "PROBLEM", "ttp, tpp or the folder of your problem"},
         {"--trajectories", &arguments->trajectories, "N",
          "How many to learn from; 4800 by default"}});
    return {"tune", "Tune the constants of a pair",
            "coevo-jit tune shipped --problem ttp --out tuned",
            flags.basic_options(std::move(options)),
            [arguments](const StopToken& stop) { return tune(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
