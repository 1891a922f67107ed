#include <fmt/core.h>

#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string file;
    std::string solution;
    std::string problem;
    bool json = false;
};

int evaluate(const Arguments& arguments) {
    const InstancePtr instance =
        engine::load_instance(arguments.file, arguments.problem, terminal_log()).instance;
    const Score score =
        instance->score(instance->read_solution(read_file(arguments.solution), arguments.solution));
    if (arguments.json) {
        print_json({{"feasible", score.feasible},
                    {"objective", score.feasible ? Json(score.objective) : Json()},
                    {"message", score.message}});
    } else if (score.feasible) {
        say(fmt::format("feasible, objective {:.12g}", score.objective));
    } else {
        say(fmt::format("{} is infeasible: {}", arguments.solution, score.message));
    }
    return score.feasible ? 0 : 1;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"eval",
            "Check and score a solution",
            "coevo-jit eval a280.ttp a280.sol",
            {{"FILE", &arguments->file, "", "The instance", true},
             {"SOLUTION", &arguments->solution, "", "The solution file", true},
             {"--problem", &arguments->problem, "PROBLEM", "The problem, if the file cannot tell"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken&) { return evaluate(*arguments); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
