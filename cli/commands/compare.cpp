#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "compare/analysis.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/problem_lookup.hpp"

namespace coevo::cli {
namespace {

using namespace compare;

struct Arguments {
    std::vector<std::string> files;
    std::string methods;
    std::string problem;
    double seconds = 10;
    double grace = 2;
    int runs = 1;
    std::uint64_t seed = 1;
    std::optional<int> jobs;
    std::string reference;
    std::string column;
    std::string out;
    bool retry_failed = false;
    bool json = false;
};

void check(const Arguments& arguments) {
    constexpr int most_runs = 100'000;
    // Seeds are figures in CSV and JSON, whose readers hold them in doubles.
    constexpr std::uint64_t largest_seed = 1'000'000'000'000'000;
    if (arguments.seconds <= 0) throw InputError("--time must be a number of seconds above 0");
    if (arguments.grace < 0) throw InputError("--grace must be at least 0");
    if (arguments.runs < 1 || arguments.runs > most_runs)
        throw InputError(fmt::format("--runs must be from 1 to {}", most_runs));
    if (arguments.seed > largest_seed)
        throw InputError(fmt::format("--seed must be at most {}", largest_seed));
    if (arguments.jobs.value_or(1) < 1) throw InputError("--jobs must be at least 1");
    if (arguments.jobs.value_or(1) > engine::default_jobs())
        warn("--jobs is above the number of CPUs, so runs get less than their time");
    if (arguments.reference.empty() && !arguments.column.empty())
        throw InputError("--column names a column of --reference, which is not given");
}

Design make_design(const Arguments& arguments) {
    const std::vector<MethodName> methods = parse_methods(arguments.methods);
    Design design{.problem = arguments.problem.empty() ? own_problem_of(methods)
                                                       : engine::find_problem(arguments.problem),
                  .seconds = arguments.seconds,
                  .runs = arguments.runs,
                  .seed = arguments.seed};
    design.subjects = load_subjects(arguments.files, design.problem, terminal_log());
    for (const auto& [name, spec] : methods)
        design.contenders.push_back(
            {name, make_method(spec, design.problem, arguments.grace, terminal_log())});
    return design;
}

Reference load_reference(const Arguments& arguments, const Design& design) {
    const std::string& file = arguments.reference;
    if (file.empty()) return {};
    Reference reference = read_reference(read_file(file), file, arguments.column);
    if (arguments.column.empty())
        note(fmt::format("Gaps are to the column {} of {}; --column names another.",
                         reference.column, file));
    const auto unknown = [&](const Subject& subject) { return !reference.of(subject.file); };
    if (const auto count = std::ranges::count_if(design.subjects, unknown); count > 0)
        warn(fmt::format("{} has no value in the column {} for {} of the instances, such as {}",
                         file, reference.column, count,
                         std::ranges::find_if(design.subjects, unknown)->name));
    return reference;
}

/// Warns of each method's first trouble, and returns whether any run has a solution.
bool review(const Design& design, const Outcomes& outcomes) {
    bool solved = false;
    bool failed = false;
    for (std::size_t c = 0; c < design.contenders.size(); ++c) {
        std::vector<std::string> troubles;
        for (std::size_t s = 0; s < outcomes.size(); ++s)
            for (const Outcome& outcome : outcomes[s][c]) {
                (outcome.objective ? solved : failed) = true;
                if (!outcome.effort.message.empty())
                    troubles.push_back(design.subjects[s].name + ": " + outcome.effort.message);
            }
        if (!troubles.empty())
            warn(fmt::format("{} had trouble in {} of its runs, first on {}",
                             design.contenders[c].name, troubles.size(), troubles.front()));
    }
    if (failed) note("Failed runs are kept as results; --retry-failed does them again.");
    return solved;
}

void write_tables(const Analysis& analysis, const std::filesystem::path& folder) {
    std::string markdown;
    std::string latex;
    for (const Table* table : {&analysis.methods, &analysis.tests, &analysis.instances}) {
        write_file(folder / (table->name + ".csv"), to_csv(*table));
        if (table->rows.empty()) continue;
        markdown += to_markdown(*table) + '\n';
        latex += to_latex(*table) + '\n';
    }
    write_file(folder / "results.csv", to_csv(analysis.results));
    write_file(folder / "tables.md", markdown);
    write_file(folder / "tables.tex", latex);
}

Json to_json(const Cell& cell) {
    const auto* figure = std::get_if<Figure>(&cell);
    if (figure == nullptr) return std::get<std::string>(cell);
    if (!figure->value) return {};
    return figure->decimals == 0 ? Json(std::llround(*figure->value)) : Json(*figure->value);
}

void print(const Analysis& analysis, const std::string& folder, bool json) {
    if (!json) {
        for (const Table* table : {&analysis.instances, &analysis.methods, &analysis.tests})
            if (!table->rows.empty()) say(to_text(*table));
        say("The solutions and the tables, as CSV, Markdown and LaTeX, are in " + folder);
        return;
    }
    Json object{{"out", folder}};
    for (const Table* table :
         {&analysis.results, &analysis.instances, &analysis.methods, &analysis.tests}) {
        Json& rows = object[table->name] = Json::array();
        for (const auto& cells : table->rows) {
            Json& row = rows.emplace_back();
            for (std::size_t k = 0; k < cells.size(); ++k)
                row[table->columns[k]] = to_json(cells[k]);
        }
    }
    print_json(object);
}

int compare(const Arguments& arguments) {
    check(arguments);
    const Design design = make_design(arguments);
    const Reference reference = load_reference(arguments, design);
    const std::string folder =
        arguments.out.empty() ? default_folder(design).string() : arguments.out;
    Outcomes outcomes;
    try {
        outcomes = run_comparison(
            design,
            {folder, arguments.jobs.value_or(engine::default_jobs()), arguments.retry_failed},
            terminal_log());
    } catch (const Interrupted&) {
        throw Interrupted("Interrupted. The finished runs are in " + folder +
                          "; the same command continues from there.");
    } catch (const Refused& refusal) {
        print_error(refusal.what());
        if (arguments.json) print_json({{"results", Json::array()}, {"message", refusal.what()}});
        return 1;
    }
    const Analysis analysis = analyse(design, outcomes, reference);
    write_tables(analysis, folder);
    print(analysis, folder, arguments.json);
    return review(design, outcomes) ? 0 : 1;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {
        "compare",
        "Compare pairs, baselines and your own solvers at equal time",
        "coevo-jit compare instances/*.ttp --methods shipped,seed,s5,coco --time 5 --runs 3",
        {{"FILE", &arguments->files, "", "Instances of one problem", true},
         {"--methods", &arguments->methods, "A,B,...",
          "PAIRs, baselines (s5, matls, coco; dmd-ata, alns, ta) and command:PROGRAM, which "
          "is given INSTANCE SECONDS SEED SOLUTION; NAME=METHOD names one",
          true},
         {"--problem", &arguments->problem, "PROBLEM", "The problem, if the files cannot tell"},
         {"--time", &arguments->seconds, "SECONDS", "Time for each run, on one core (default 10)"},
         {"--runs", &arguments->runs, "N", "Runs of each method on each file (default 1)"},
         {"--seed", &arguments->seed, "N", "The first run's seed; later ones count up (default 1)"},
         {"--jobs", &arguments->jobs, "N", "Runs at once (default: one for each CPU)"},
         {"--reference", &arguments->reference, "FILE.tsv", "Known values, to measure gaps to"},
         {"--column", &arguments->column, "NAME", "The column of --reference to use"},
         {"--grace", &arguments->grace, "SECONDS",
          "How long a PROGRAM may overrun before it is stopped (default 2)"},
         {"--out", &arguments->out, "DIR",
          "The folder to write to or continue in (default: one under runs/)"},
         {"--retry-failed", &arguments->retry_failed, "", "Repeat runs that gave no solution"},
         {"--json", &arguments->json, "", "Print one JSON object"}},
        [arguments](const StopToken&) { return compare(*arguments); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
