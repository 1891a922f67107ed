#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <future>

#include "base/duration.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/interrupt.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "engine/faults.hpp"
#include "engine/pair.hpp"
#include "engine/problem_lookup.hpp"
#include "engine/search.hpp"

namespace coevo::cli {
namespace {

namespace fs = std::filesystem;

struct Arguments {
    std::string file;
    std::string pair = "shipped";
    std::string problem;
    std::optional<double> seconds;
    std::optional<std::int64_t> work;
    std::uint64_t seed = 1;
    std::optional<int> jobs;
    std::string start;
    std::string trace;
    std::string out;
    std::string plot;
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
void check_writable(const std::string& file, const std::string& instance_file) {
    if (file.empty()) return;
    std::error_code error;
    if (fs::is_directory(file, error)) throw InputError(file + " is a folder; name a file");
    if (fs::equivalent(file, instance_file, error))
        throw InputError(file + " is the instance itself; name another file");
    if (fs::exists(file, error)) return;
    fs::path folder = fs::absolute(file).parent_path();
    while (!fs::exists(folder, error) && folder.has_relative_path()) folder = folder.parent_path();
    if (!fs::is_directory(folder, error) || access(folder.c_str(), W_OK) != 0)
        throw InputError(
            fmt::format("cannot write {}: {} is not a writable folder", file, folder.string()));
}

engine::LoadedInstance load(const Arguments& arguments) {
    if (!arguments.problem.empty())
        return engine::load_instance(arguments.file, arguments.problem, terminal_log());
    const ProblemPtr of_pair = engine::problem_of_pair(arguments.pair);
    if (of_pair && !of_pair->spec().folder.empty())
        return engine::load_instance(arguments.file, of_pair, terminal_log());
    return engine::load_instance(arguments.file, ProblemPtr(), terminal_log());
}

Solution read_start(const Instance& instance, const std::string& file) {
    if (file.empty()) return {};
    Solution start = instance.read_solution(read_file(file), file);
    const Score score = instance.score(start);
    if (!score.feasible) throw InputError(file + " is not a feasible start: " + score.message);
    return start;
}

/// The reason why the pair cannot run, if there is one.
std::optional<std::string> compile(engine::LocalEvaluator& evaluator, const engine::Pair& pair) {
    std::vector<std::future<Verdict>> verdicts;
    for (int component = 0; component < std::ssize(pair.team); ++component)
        verdicts.push_back(std::async(std::launch::async, [&, component] {
            return evaluator.compile(component, pair.team[component]);
        }));
    for (std::size_t component = 0; component < verdicts.size(); ++component) {
        const Verdict verdict = verdicts[component].get();
        if (const auto* rejection = std::get_if<Rejection>(&verdict))
            return fmt::format("the {} operator of {} is rejected at the {} stage:\n{}",
                               pair.problem->spec().components[component].name, pair.name,
                               rejection->stage, rejection->message);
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

void write_files(const Arguments& arguments, const Instance& instance,
                 const engine::SearchResult& result) {
    if (!arguments.out.empty()) write_file(arguments.out, instance.write_solution(result.solution));
    if (!arguments.trace.empty()) {
        std::string table = "seconds,objective\n";
        for (const auto& [seconds, objective] : result.trace)
            table += fmt::format("{:.6f},{}\n", seconds, objective);
        write_file(arguments.trace, table);
    }
    if (!arguments.plot.empty()) {
        const std::string picture = instance.plot(result.solution);
        if (picture.empty()) warn("this problem draws no picture of " + instance.name());
        if (!picture.empty()) write_file(arguments.plot, picture);
    }
}

int refuse(const Arguments& arguments, const std::string& message) {
    print_error(message);
    if (arguments.json) print_json({{"objective", Json()}, {"seconds", 0}, {"message", message}});
    return 1;
}

int solve(const Arguments& arguments) {
    const Budget budget = budget_of(arguments);
    for (const std::string& file : {arguments.out, arguments.trace, arguments.plot})
        check_writable(file, arguments.file);
    const auto [problem, instance] = load(arguments);
    const engine::Pair pair = engine::load_pair(arguments.pair, problem, terminal_log());
    const TrajectoryTask task{instance, pair.team, read_start(*instance, arguments.start),
                              arguments.seed, budget};
    engine::LocalEvaluator evaluator(problem, arguments.jobs.value_or(engine::default_jobs()));
    if (const auto rejection = compile(evaluator, pair)) return refuse(arguments, *rejection);

    const engine::SearchResult result =
        search_with_progress(evaluator, task, problem->spec().maximise);
    std::vector<std::string> faults;
    for (const Fault& fault : result.faults)
        warn(faults.emplace_back(engine::describe_fault(fault, problem->spec())));
    if (!result.objective) {
        throw_if_interrupted();
        return refuse(arguments, "no feasible solution was found");
    }
    write_files(arguments, *instance, result);
    if (arguments.json) {
        print_json({{"objective", *result.objective},
                    {"seconds", result.seconds},
                    {"pair", pair.name},
                    {"work", result.work},
                    {"iterations", result.iterations},
                    {"faults", faults},
                    {"interrupted", interrupt_requested()}});
    } else {
        say(fmt::format("{}: objective {:.12g} after {:.2f} s with the pair {}", instance->name(),
                        *result.objective, result.seconds, pair.name));
        say(arguments.out.empty() ? "Add --out FILE to keep the solution."
                                  : "The solution is in " + arguments.out);
    }
    constexpr int interrupted = 130;
    return interrupt_requested() ? interrupted : 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"solve",
            "Solve one instance with a pair of operators",
            "coevo-jit solve a280.ttp --time 10 --out a280.sol",
            {{"FILE", &arguments->file, "", "The instance", true},
             {"--pair", &arguments->pair, "PAIR",
              "A run folder, a folder of operators, seed or shipped (the default)"},
             {"--problem", &arguments->problem, "PROBLEM", "The problem, if the file cannot tell"},
             {"--time", &arguments->seconds, "SECONDS", "Wall-clock time to search (default 10)"},
             {"--work", &arguments->work, "UNITS",
              "Work for each job instead of a time, which makes the result repeatable"},
             {"--seed", &arguments->seed, "N", "The random seed (default 1)"},
             {"--jobs", &arguments->jobs, "N", "Searches at once (default: one for each CPU)"},
             {"--start", &arguments->start, "SOLUTION", "Improve this solution"},
             {"--trace", &arguments->trace, "FILE.csv", "Write the objective against time"},
             {"--out", &arguments->out, "SOLUTION", "Write the best solution"},
             {"--plot", &arguments->plot, "FILE.svg", "Draw the best solution"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken&) { return solve(*arguments); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
