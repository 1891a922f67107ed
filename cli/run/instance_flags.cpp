#include "cli/run/instance_flags.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/terminal.hpp"
#include "compare/reference.hpp"

namespace coevo::cli {

std::vector<Option> InstanceFlags::options(std::vector<Option> own) {
    own.insert(
        own.end(),
        {{"--seed", &seed, "N", "Decides every random choice"},
         {"--train", &train, "FILE...",
          "Instances, or folders of them, to train on; sets that are not named are split off them"},
         {"--validation", &validation, "FILE...", "Instances that pick the best pair"},
         {"--test", &test, "FILE...", "Instances for the final test"},
         {"--solve-time", &solve_time, "SECONDS", "Train for solves of this length"},
         {"--reference", &reference, "FILE",
          "Best known values; the test is also shown as gaps to them"},
         {"--column", &column, "NAME", "The column of that table to use"},
         {"--decimal", &decimal, "point|comma", "Its decimal mark, if the table cannot tell"}});
    return own;
}

void InstanceFlags::apply(Settings& settings) const {
    if (seed) settings.seed = *seed;
    if (!train.empty()) settings.instances.train = train;
    if (!validation.empty()) settings.instances.validation = validation;
    if (!test.empty()) settings.instances.test = test;
    if (!(column + decimal).empty() && reference.empty())
        throw InputError("--column and --decimal need --reference");
    if (!solve_time) return;
    if (!(*solve_time >= 1e-6 && *solve_time <= 1e6))
        throw InputError("--solve-time must be from 0.000001 to 1000000 seconds");
    Settings::Trajectory& limits = settings.trajectory;
    limits.work = std::llround(*solve_time * work_per_second);
    limits.test_work = limits.iterations = limits.test_iterations = 0;
}

void InstanceFlags::add_reference(RunInfo& info, const std::vector<StoredInstance>& test_set,
                                  const ProblemSpec& spec) const {
    if (reference.empty()) return;
    const compare::Reference known =
        compare::read_reference(read_file(reference), reference, column, decimal);
    for (const std::string& warning : known.warnings) warn(warning);
    info.reference_names.clear();
    info.reference_values.clear();
    for (const StoredInstance& instance : test_set) {
        std::optional<double> value = known.of(instance.name + spec.extension);
        // A table may name a file by the path or the ending that it has.
        for (const auto* files : {&test, &train})
            for (const std::string& file : *files)
                if (!value && std::filesystem::path(file).stem() == instance.name)
                    value = known.of(file);
        if (!value || *value == 0) continue;
        info.reference_names.push_back(instance.name);
        info.reference_values.push_back(*value);
    }
    if (info.reference_names.empty())
        throw InputError(
            fmt::format("{} has a value for none of the test instances, such as {}; name files "
                        "that it lists with --test",
                        reference, test_set.front().name));
    if (info.reference_names.size() < test_set.size())
        warn(fmt::format("{} has values for {} of the {} test instances; gaps cover only those",
                         reference, info.reference_names.size(), test_set.size()));
}

}  // namespace coevo::cli
