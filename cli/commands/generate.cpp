#include <fmt/core.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/outputs.hpp"
#include "cli/samples.hpp"
#include "cli/terminal.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string problem;
    std::string out;
    std::optional<int> size;
    int count = 1;
    std::uint64_t seed = 1;
    std::string kind;
    bool json = false;
};

int generate(const Arguments& arguments, const StopToken& stop) {
    const ProblemPtr problem = engine::find_problem(arguments.problem, stop);
    const ProblemSpec& spec = problem->spec();
    const int size = arguments.size.value_or(spec.training_sizes.front());
    if (size < 1) throw InputError("--size must be at least 1");
    if (arguments.count < 1) throw InputError("--count must be at least 1");

    const auto file_of = [&](int labelled_size, int index) {
        return std::filesystem::path(arguments.out) / fmt::format("{}-{}-{}-{}{}", spec.name,
                                                                  labelled_size, arguments.seed,
                                                                  index + 1, spec.extension);
    };
    check_output({"--out", file_of(size, 0)});
    const bool sampled = has_only_samples(spec);
    if (sampled && arguments.count > 1)
        warn("--count is ignored: the files would all be the same sample");

    std::vector<std::string> files;
    for (int index = 0; index < (sampled ? 1 : arguments.count); ++index) {
        stop.throw_if_requested();
        const InstancePtr instance =
            problem->generate({size, arguments.seed, index, arguments.kind});
        if (sampled) warn_of_sample(*instance, size);
        const std::string text = instance->text();
        const std::filesystem::path file = file_of(sampled ? instance->size() : size, index);
        if (std::filesystem::exists(file) && read_file(file) != text)
            throw InputError(file.string() + " holds another instance; change --out or --seed");
        write_file(file, text);
        files.push_back(file);
        if (!arguments.json) say(file.string());
    }
    if (arguments.json) print_json({{"files", files}});
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"generate",
            "Write instances, named PROBLEM-SIZE-SEED-NUMBER",
            "coevo-jit generate ttp --out instances --size 200 --count 5",
            {{"PROBLEM", &arguments->problem, "", "ttp, tpp or the folder of your problem", true},
             {"--out", &arguments->out, "DIR", "The folder to write to", true},
             {"--size", &arguments->size, "N", "Cities or markets (default: a training size)"},
             {"--count", &arguments->count, "N", "How many (default: 1)"},
             {"--seed", &arguments->seed, "N", "The random seed (default: 1)"},
             {"--kind", &arguments->kind, "KIND", "One kind, such as paper (default: a mix)"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken& stop) { return generate(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
