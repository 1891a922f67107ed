#include "cli/run/new_run.hpp"

#include <fmt/core.h>

#include "base/errors.hpp"
#include "cli/terminal.hpp"
#include "core/instance_sets.hpp"
#include "core/method/orders.hpp"
#include "engine/problem_lookup.hpp"
#include "env/user/folder.hpp"

namespace coevo::cli {
namespace {

namespace fs = std::filesystem;

void print_split(const StoredSets& sets) {
    const std::array roles{"training", "validation", "test"};
    for (std::size_t role = 0; role < sets.size(); ++role) {
        std::string names;
        for (const StoredInstance& instance : sets[role]) names += " " + instance.name;
        note(fmt::format("{} set:{}", roles[role], names));
    }
}

}  // namespace

fs::path claim_default_folder(const std::string& name) {
    for (int number = 1;; ++number) {
        const fs::path folder = fs::path("runs") / fmt::format("{}-{}", name, number);
        std::error_code error;
        if (fs::create_directories(folder, error)) return folder;
        if (error && !fs::exists(folder))
            throw OutsideError(fmt::format("{}: cannot create: {}; choose a folder with --out",
                                           folder.string(), error.message()));
    }
}

NewRun describe_run(const ProblemSpec& spec, Settings settings) {
    resolve_defaults(settings, spec);
    NewRun run{.info = {.problem = spec.name,
                        .title = spec.title,
                        .maximise = spec.maximise,
                        .user_problem = !spec.folder.empty()},
               .settings = settings};
    for (const Component& component : spec.components)
        run.info.components.push_back(component.name);
    evolving_components(run.info.components, settings);
    if (run.info.user_problem)
        run.copy_problem = [files = user::problem_files(spec.folder)](const fs::path& folder) {
            user::write_problem_files(folder, files);
        };
    return run;
}

void add_instances(NewRun& run, const ProblemPtr& problem, const StopToken& stop) {
    const Settings::Instances& files = run.settings.instances;
    InstanceSets given;
    std::size_t role = 0;
    for (const auto* set : {&files.train, &files.validation, &files.test}) {
        for (const std::string& file : engine::instance_files(*set, problem, terminal_log()))
            given[role].push_back(engine::load_instance(file, problem, terminal_log()).instance);
        ++role;
    }
    ChosenSets chosen = choose_sets(*problem, run.settings, given, stop);
    if (chosen.split) print_split(chosen.sets);
    if (!chosen.disjoint)
        warn(std::string(chosen.split ? "too few files to split: " : "") +
             "the training, validation and test sets share instances, so the test does not show "
             "how the result generalises");
    run.info.disjoint_sets = chosen.disjoint;
    run.instances = std::move(chosen.sets);
}

void add_recorded(NewRun& run, const RunRecord& original) {
    if (original.info().components != run.info.components)
        throw InputError(fmt::format("{} is a run of {}, not of {}", original.folder().string(),
                                     original.info().problem, run.info.problem));
    for (std::size_t role = 0; role < run.instances.size(); ++role)
        run.instances[role] = original.instances(static_cast<Role>(role));
    run.info.disjoint_sets = original.info().disjoint_sets;
    run.info.reference_names = original.info().reference_names;
    run.info.reference_values = original.info().reference_values;
    run.seeds = original.seeds();
}

}  // namespace coevo::cli
