#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string problem;
    std::string file;
    std::string component;
    bool no_tools = false;
    bool json = false;
};

int named_component(const ProblemSpec& spec, const std::string& name) {
    std::vector<std::string> names;
    for (const Component& component : spec.components) {
        if (component.name == name) return static_cast<int>(names.size());
        names.push_back(component.name);
    }
    throw InputError(
        fmt::format("{} has no component {}; it has {}", spec.name, name, fmt::join(names, ", ")));
}

/// A file that does not tell its component is tried as each, until one has a fitting function.
std::pair<int, Verdict> validate(Evaluator& evaluator, const ProblemSpec& spec, int component,
                                 const std::string& source, const StopToken& stop) {
    const auto validate_as = [&](int as) {
        return evaluator.validate({.component = as, .source = source, .stop = stop});
    };
    if (component >= 0) return {component, validate_as(component)};
    std::string message;
    for (component = 0; component < std::ssize(spec.components); ++component) {
        const Verdict verdict = validate_as(component);
        const auto* rejection = std::get_if<Rejection>(&verdict);
        if (!rejection || rejection->stage != "interface") return {component, verdict};
        message += (component > 0 ? "\n" : "") + rejection->message;
    }
    return {-1, Rejection{"interface", message}};
}

int check(const Arguments& arguments, const StopToken& stop) {
    const ProblemPtr problem = engine::find_problem(arguments.problem, stop);
    const ProblemSpec& spec = problem->spec();
    const std::string source = decode_text(read_file(arguments.file), arguments.file);
    const int told = arguments.component.empty()
                         ? engine::component_of(spec, arguments.file, source)
                         : named_component(spec, arguments.component);
    engine::LocalEvaluator evaluator(problem, 1, arguments.no_tools);
    const auto [component, verdict] = validate(evaluator, spec, told, source, stop);
    const auto* rejection = std::get_if<Rejection>(&verdict);
    const std::string name = component >= 0 ? spec.components[component].name : "";
    if (arguments.json) {
        print_json({{"ok", !rejection},
                    {"stage", rejection ? rejection->stage : ""},
                    {"message", rejection ? rejection->message : ""},
                    {"compile_ms", rejection ? 0 : std::get<ValidOperator>(verdict).compile_ms},
                    {"component", name}});
    } else if (rejection) {
        say(describe_rejection(arguments.file, *rejection));
    } else {
        say(fmt::format("{} is a valid {} operator (compiled in {:.0f} ms)", arguments.file, name,
                        std::get<ValidOperator>(verdict).compile_ms));
    }
    return rejection ? 1 : 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"check",
            "Run the validation stages on one operator",
            "coevo-jit check ttp route.cpp",
            {{"PROBLEM", &arguments->problem, "", "ttp, tpp or the folder of a problem", true},
             {"OPERATOR", &arguments->file, "", "The operator's C++ file", true},
             {"--component", &arguments->component, "NAME",
              "Its component, if neither its function nor its file name tells"},
             {"--no-tools", &arguments->no_tools, "", "Reject any use of FastEnv's search tools"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken& stop) { return check(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
