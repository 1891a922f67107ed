#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "engine/problem_lookup.hpp"
#include "engine/solution_lookup.hpp"

namespace coevo::cli {
namespace {

using engine::LoadedSolution;

struct Arguments {
    std::string file;
    std::string solution;
    std::string problem;
    std::string reading;
    std::string tour;
    bool json = false;
};

Json to_json(const Score& score) {
    return {{"feasible", score.feasible},
            {"objective", score.feasible ? Json(score.objective) : Json()},
            {"message", score.message}};
}

Json to_json(const LoadedSolution& loaded) {
    Json object = to_json(loaded.score);
    for (const auto& [name, score] : loaded.readings) {
        object["readings"].push_back(to_json(score));
        object["readings"].back()["reading"] = name;
    }
    if (!loaded.warnings.empty()) object["warnings"] = loaded.warnings;
    return object;
}

/// A file of many solutions has the same doubt about each, so the first one stands for them.
void tell_doubts(const std::vector<LoadedSolution>& solutions) {
    if (solutions.size() == 1) std::ranges::for_each(solutions[0].notes, note);
    const auto doubtful = [](const LoadedSolution& each) { return !each.warnings.empty(); };
    const auto count = std::ranges::count_if(solutions, doubtful);
    if (count > 0) std::ranges::for_each(std::ranges::find_if(solutions, doubtful)->warnings, warn);
    if (count > 1) note(fmt::format("{} more of the solutions have a warning.", count - 1));
}

void print_scores(const Arguments& arguments, const std::vector<LoadedSolution>& solutions) {
    for (std::size_t k = 0; k < solutions.size(); ++k) {
        const Score& score = solutions[k].score;
        const std::string which = solutions.size() > 1 ? fmt::format("solution {}", k + 1) : "";
        if (score.feasible)
            say(fmt::format("{}feasible, objective {:.12g}", which.empty() ? "" : which + ": ",
                            score.objective));
        else
            say(fmt::format("{} is infeasible: {}", which.empty() ? arguments.solution : which,
                            score.message));
    }
}

int evaluate(const Arguments& arguments, const StopToken& stop) {
    const auto [problem, instance] =
        engine::load_instance(arguments.file, arguments.problem, terminal_log(), stop);
    if (!arguments.tour.empty()) engine::check_has_tours(*instance);
    check_distinct({"--tour", arguments.tour},
                   {{"the instance", arguments.file}, {"the solution", arguments.solution}});
    check_output({"--tour", arguments.tour});
    const std::vector<LoadedSolution> solutions =
        engine::load_solutions(*instance, arguments.solution, arguments.reading);
    tell_doubts(solutions);

    const LoadedSolution& best = engine::best_of(solutions, problem->spec().maximise);
    const auto infeasible = std::ranges::find_if(
        solutions, [](const LoadedSolution& each) { return !each.score.feasible; });
    if (arguments.json) {
        Json object = to_json(infeasible == solutions.end() ? best : *infeasible);
        if (solutions.size() > 1)
            for (const LoadedSolution& each : solutions)
                object["solutions"].push_back(to_json(each));
        print_json(object);
    } else {
        print_scores(arguments, solutions);
    }
    if (!arguments.tour.empty() && best.score.feasible)
        write_file(arguments.tour, engine::tsplib_tour(*instance, best.solution));
    return infeasible == solutions.end() ? 0 : 1;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"eval",
            "Check and score a solution",
            "coevo-jit eval a280.ttp a280.sol",
            {{"FILE", &arguments->file, "", "The instance", true},
             {"SOLUTION", &arguments->solution, "", "The solution file, ours or another solver's",
              true},
             {"--problem", &arguments->problem, "PROBLEM", "The problem, if the file cannot tell"},
             {"--reading", &arguments->reading, "NAME",
              "How to read an ambiguous solution; the warning gives the names"},
             {"--tour", &arguments->tour, "FILE.tour", "Write its tour in TSPLIB form"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken& stop) { return evaluate(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
