#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <future>

#include "base/duration.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "engine/faults.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"
#include "engine/search.hpp"
#include "engine/solution_lookup.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string file;
    std::string pair = "shipped";
    std::string problem;
    std::optional<double> seconds;
    std::optional<std::int64_t> work;
    std::uint64_t seed = 1;
    std::optional<int> jobs;
    std::string start;
    std::string reading;
    std::string trace;
    std::string out;
    std::string plot;
    std::string tour;
    bool json = false;
};

Budget budget_of(const Arguments& arguments) {
    if (arguments.seconds && arguments.work) throw InputError("give --time or --work, not both");
    if (arguments.work) {
        if (*arguments.work < 1) throw InputError("--work must be at least 1 unit");
        return {.work = *arguments.work};
    }
    const double seconds = arguments.seconds.value_or(10);
    if (!std::isfinite(seconds) || seconds <= 0)
        throw InputError("--time must be a number of seconds above 0");
    return {.seconds = seconds};
}

/// Finds out before the search, not after it, that its result would have nowhere to go.
void check_outputs(const Arguments& arguments, std::size_t bytes) {
    const NamedFile instance{"the instance", arguments.file};
    const NamedFile start{"the start", arguments.start};
    const NamedFile solution{"the solution's file", arguments.out};
    const NamedFile trace{"the trace", arguments.trace};
    check_distinct({"--out", arguments.out}, {instance});
    check_distinct({"--trace", arguments.trace}, {instance, start, solution});
    check_distinct({"--plot", arguments.plot}, {instance, start, solution, trace});
    check_distinct({"--tour", arguments.tour},
                   {instance, solution, trace, {"the plot", arguments.plot}});
    check_output({"--tour", arguments.tour}, bytes);
    check_output({"--out", arguments.out}, bytes);
    check_output({"--trace", arguments.trace});
    check_output({"--plot", arguments.plot}, bytes);
}

engine::LoadedInstance load(const Arguments& arguments, const StopToken& stop) {
    if (!arguments.problem.empty())
        return engine::load_instance(arguments.file, arguments.problem, terminal_log(), stop);
    const ProblemPtr of_pair = engine::problem_of_pair(arguments.pair, stop);
    if (of_pair && !of_pair->spec().folder.empty())
        return engine::load_instance(arguments.file, of_pair, terminal_log());
    return engine::load_instance(arguments.file, ProblemPtr(), terminal_log());
}

Solution read_start(const Instance& instance, const Arguments& arguments, bool maximise) {
    if (arguments.start.empty() && !arguments.reading.empty())
        throw InputError("--reading says how to read --start, which is not given");
    if (arguments.start.empty()) return {};
    const engine::LoadedSolution start =
        engine::load_start(instance, arguments.start, arguments.reading, maximise);
    std::ranges::for_each(start.warnings, warn);
    std::ranges::for_each(start.notes, note);
    return start.solution;
}

/// The reason why the pair cannot run, if there is one.
std::optional<std::string> compile(engine::LocalEvaluator& evaluator, const engine::Pair& pair,
                                   const StopToken& stop) {
    std::vector<std::future<Verdict>> verdicts;
    for (int component = 0; component < std::ssize(pair.team); ++component)
        verdicts.push_back(std::async(std::launch::async, [&, component] {
            return evaluator.compile(component, pair.team[component], stop);
        }));
    for (std::size_t component = 0; component < verdicts.size(); ++component) {
        const Verdict verdict = verdicts[component].get();
        if (const auto* rejection = std::get_if<Rejection>(&verdict))
            return describe_rejection(
                fmt::format("the {} operator of {}",
                            pair.problem->spec().components[component].name, pair.name),
                *rejection);
    }
    return std::nullopt;
}

engine::SearchResult search_with_progress(engine::LocalEvaluator& evaluator,
                                          const TrajectoryTask& task, bool maximise) {
    const std::string limit =
        task.budget.work > 0 ? "" : " of " + format_duration(task.budget.seconds);
    ProgressLine line;
    return search(evaluator, task, maximise, [&](double seconds, std::optional<double> objective) {
        line.update(
            fmt::format("{}  {}{}  {}", task.instance->name(), format_duration(seconds), limit,
                        objective ? fmt::format("best {:.12g}", *objective) : "building a start"));
    });
}

/// What became of the files that were asked for.
struct Delivery {
    std::string solution_file;  ///< --out, or where the solution was rescued to.
    std::string solution_text;  ///< Set when it could be written to no file.
    std::vector<std::string> failures;
};

/// One file that cannot be written costs neither the others nor the result.
Delivery write_files(const Arguments& arguments, const Instance& instance,
                     const engine::SearchResult& result) {
    Delivery delivery;
    const auto attempt = [&](const std::string& file, const std::function<void()>& write) {
        try {
            if (!file.empty()) write();
        } catch (const std::exception& error) {
            delivery.failures.emplace_back(error.what());
        }
    };
    std::string solution;
    attempt(arguments.out, [&] {
        solution = instance.write_solution(result.solution);
        write_file(arguments.out, solution);
        delivery.solution_file = arguments.out;
    });
    if (!solution.empty() && delivery.solution_file.empty()) {
        delivery.solution_file = rescue(arguments.out, solution).value_or("");
        if (delivery.solution_file.empty()) delivery.solution_text = solution;
    }
    attempt(arguments.tour,
            [&] { write_file(arguments.tour, engine::tsplib_tour(instance, result.solution)); });
    attempt(arguments.trace, [&] {
        std::string table = "seconds,objective\n";
        for (const auto& [seconds, objective] : result.trace)
            table += fmt::format("{:.6f},{}\n", seconds, objective);
        write_file(arguments.trace, table);
    });
    attempt(arguments.plot, [&] {
        const std::string picture = instance.plot(result.solution);
        if (picture.empty()) return warn("this problem draws no picture of " + instance.name());
        write_file(arguments.plot, picture);
    });
    return delivery;
}

std::string whereabouts(const Arguments& arguments, const Delivery& delivery) {
    if (arguments.out.empty()) return "Add --out FILE to keep the solution.";
    if (!delivery.solution_file.empty()) return "The solution is in " + delivery.solution_file;
    return "The solution could be written to no file:\n" + delivery.solution_text;
}

/// The flags that give this result again; empty when a clock had a part in it.
std::string flags_to_repeat(const Arguments& arguments, const engine::SearchResult& result,
                            int jobs) {
    if (!arguments.work || !std::ranges::all_of(result.faults, &Fault::repeatable)) return "";
    return fmt::format("--work {} --seed {} --jobs {}", *arguments.work, arguments.seed, jobs);
}

int refuse(const Arguments& arguments, const std::string& message) {
    print_error(message);
    if (arguments.json) print_json({{"objective", Json()}, {"seconds", 0}, {"message", message}});
    return 1;
}

int solve(const Arguments& arguments, const StopToken& stop) {
    const Budget budget = budget_of(arguments);
    check_outputs(arguments, 1);
    const auto [problem, instance] = load(arguments, stop);
    if (!arguments.tour.empty()) engine::check_has_tours(*instance);
    constexpr std::size_t bytes_a_city = 8;  // About what a tour takes as text.
    check_outputs(arguments, bytes_a_city * instance->size());
    const engine::Pair pair = engine::load_pair(arguments.pair, problem, terminal_log());
    const TrajectoryTask task{.instance = instance,
                              .team = pair.team,
                              .start = read_start(*instance, arguments, problem->spec().maximise),
                              .seed = arguments.seed,
                              .budget = budget,
                              .stop = stop};
    engine::LocalEvaluator evaluator(problem, arguments.jobs.value_or(engine::default_jobs()));
    if (const auto rejection = compile(evaluator, pair, stop)) return refuse(arguments, *rejection);

    engine::SearchResult result;
    std::string machine_failure;
    try {
        result = search_with_progress(evaluator, task, problem->spec().maximise);
    } catch (const engine::SearchFailed& failure) {
        if (!failure.so_far.objective) throw;
        result = failure.so_far;
        machine_failure = failure.what();
        print_error("the search ended early: " + machine_failure);
    }
    const bool interrupted = stop.requested();
    std::vector<std::string> faults;
    for (const Fault& fault : result.faults)
        warn(faults.emplace_back(engine::describe_fault(fault, problem->spec())));
    if (!result.objective) {
        stop.throw_if_requested();
        return refuse(arguments, "no feasible solution was found");
    }
    const bool cut_short = interrupted || !machine_failure.empty();
    if (result.iterations == 0 && !cut_short)
        warn(
            fmt::format("no operator ran, so this is only the start solution: the budget went on "
                        "loading the operators and preparing the start; give a larger {}",
                        arguments.work ? "--work" : "--time"));
    const Delivery delivery = write_files(arguments, *instance, result);
    for (const std::string& failure : delivery.failures) print_error(failure);
    const std::string repeat =
        cut_short ? "" : flags_to_repeat(arguments, result, evaluator.slots());
    if (arguments.json) {
        Json summary{{"objective", *result.objective},
                     {"seconds", result.seconds},
                     {"pair", pair.name},
                     {"seed", arguments.seed},
                     {"jobs", evaluator.slots()},
                     {"work", result.work},
                     {"iterations", result.iterations},
                     {"faults", faults},
                     {"interrupted", interrupted},
                     {"write_errors", delivery.failures}};
        if (!delivery.solution_file.empty()) summary["solution_file"] = delivery.solution_file;
        if (!delivery.solution_text.empty()) summary["solution"] = delivery.solution_text;
        if (!machine_failure.empty()) summary["message"] = machine_failure;
        if (!repeat.empty()) summary["repeat_with"] = repeat;
        print_json(summary);
    } else {
        say(fmt::format("{}: objective {:.12g} after {:.2f} s with the pair {}", instance->name(),
                        *result.objective, result.seconds, pair.name));
        if (!repeat.empty())
            say("It repeats with " + repeat + "; another --jobs can give another result.");
        say(whereabouts(arguments, delivery));
    }
    if (!delivery.failures.empty() || !machine_failure.empty()) return 3;
    return interrupted ? 130 : 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {
        "solve",
        "Solve one instance with a pair of operators",
        "coevo-jit solve a280.ttp --time 10 --out a280.sol",
        {{"FILE", &arguments->file, "", "The instance", true},
         {"--pair", &arguments->pair, "PAIR",
          "A run folder, a folder of operators, seed or shipped (the default)"},
         {"--problem", &arguments->problem, "PROBLEM", "The problem, if the file cannot tell"},
         {"--time", &arguments->seconds, "SECONDS", "Wall-clock time to search (default 10)"},
         {"--work", &arguments->work, "UNITS",
          "Work for each job instead of a time; the result repeats for the same --seed and --jobs"},
         {"--seed", &arguments->seed, "N", "The random seed (default 1)"},
         {"--jobs", &arguments->jobs, "N", "Searches at once (default: one for each CPU)"},
         {"--start", &arguments->start, "SOLUTION",
          "Improve this solution; a tour alone is packed first"},
         {"--reading", &arguments->reading, "NAME", "How to read an ambiguous --start"},
         {"--trace", &arguments->trace, "FILE.csv", "Write the objective against time"},
         {"--out", &arguments->out, "SOLUTION", "Write the best solution"},
         {"--tour", &arguments->tour, "FILE.tour", "Write its tour in TSPLIB form"},
         {"--plot", &arguments->plot, "FILE.svg", "Draw the best solution"},
         {"--json", &arguments->json, "", "Print one JSON object"}},
        [arguments](const StopToken& stop) { return solve(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
