#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"
#include "compare/analysis.hpp"
#include "compare/differences.hpp"
#include "compare/result_folder.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/problem_lookup.hpp"
#include "engine/solution_lookup.hpp"

namespace coevo::cli {
namespace {

using namespace compare;

constexpr int most_runs_until_clear = 32;

struct Arguments {
    std::vector<std::string> files;
    std::string methods;
    std::string against;
    std::string problem;
    std::optional<double> seconds;
    std::optional<std::int64_t> work;
    std::optional<std::int64_t> work_per_size;
    double grace = 2;
    std::optional<int> runs;
    bool until_clear = false;
    double negligible = 0.05;
    std::uint64_t seed = 1;
    std::optional<int> jobs;
    std::string reference;
    std::string column;
    std::string decimal;
    std::string reading;
    std::string out;
    std::string tables;
    bool retry_failed = false;
    bool json = false;
};

Allowance allowance_of(const Arguments& arguments) {
    // Times the largest size, it still fits into 63 bits.
    constexpr std::int64_t most_per_size = 100 * work_per_second;
    const auto& [seconds, work, per_size] =
        std::tie(arguments.seconds, arguments.work, arguments.work_per_size);
    if ((seconds && work) || (seconds && per_size) || (work && per_size))
        throw InputError("give only one of --time, --work and --work-per-size");
    if (seconds && *seconds <= 0) throw InputError("--time must be a number of seconds above 0");
    if (work && *work < 1) throw InputError("--work must be at least 1 unit");
    if (per_size && (*per_size < 1 || *per_size > most_per_size))
        throw InputError(fmt::format("--work-per-size must be from 1 to {}", most_per_size));
    if (work || per_size) return {.work = work.value_or(0), .work_per_size = per_size.value_or(0)};
    return {.seconds = seconds.value_or(10)};
}

void check(const Arguments& arguments) {
    constexpr int most_runs = 100'000;
    // Seeds are figures in CSV and JSON, whose readers hold them in doubles.
    constexpr std::uint64_t largest_seed = 1'000'000'000'000'000;
    if (arguments.negligible < 0) throw InputError("--negligible must be at least 0");
    if (arguments.grace < 0) throw InputError("--grace must be at least 0");
    if (arguments.runs && (*arguments.runs < 1 || *arguments.runs > most_runs))
        throw InputError(fmt::format("--runs must be from 1 to {}", most_runs));
    if (arguments.seed > largest_seed)
        throw InputError(fmt::format("--seed must be at most {}", largest_seed));
    if (arguments.jobs.value_or(1) < 1) throw InputError("--jobs must be at least 1");
    if (allowance_of(arguments).timed() && arguments.jobs.value_or(1) > engine::default_jobs())
        warn("--jobs is above the number of CPUs, so runs get less than their time");
    if (arguments.reference.empty() && !arguments.column.empty())
        throw InputError("--column names a column of --reference, which is not given");
    if (arguments.reference.empty() && !arguments.decimal.empty())
        throw InputError("--decimal is about the numbers of --reference, which is not given");
}

/// The place of --against among the methods, to which it is added if it is not one of them.
std::size_t place_against(const std::string& against, std::vector<MethodName>& methods) {
    auto found = std::ranges::find(methods, against, &MethodName::name);
    if (found == methods.end()) found = std::ranges::find(methods, against, &MethodName::spec);
    if (found != methods.end()) return found - methods.begin();
    if (against.find_first_not_of(' ') == std::string::npos || parse_methods(against).size() > 1)
        throw InputError("--against names one method");
    const MethodName added = parse_methods(against).front();
    found = std::ranges::find(methods, added.name, &MethodName::name);
    if (found != methods.end() && found->spec != added.spec)
        throw InputError("--against and --methods give the name " + added.name + " to two methods");
    if (found != methods.end()) return found - methods.begin();
    methods.push_back(added);
    return methods.size() - 1;
}

Design make_design(const Arguments& arguments, const StopToken& stop) {
    std::vector<MethodName> methods = parse_methods(arguments.methods);
    Design design{
        .allowance = allowance_of(arguments),
        .runs = arguments.runs.value_or(arguments.until_clear ? most_runs_until_clear : 1),
        .seed = arguments.seed,
        .until_clear = arguments.until_clear,
        .negligible = arguments.negligible,
        .reading = arguments.reading};
    if (!arguments.against.empty()) design.against = place_against(arguments.against, methods);
    if (design.until_clear && methods.size() < 2)
        throw InputError("--until-clear needs two methods to tell apart; add one to --methods");
    design.problem = arguments.problem.empty() ? own_problem_of(methods, stop)
                                               : engine::find_problem(arguments.problem, stop);
    design.instances = load_instances(arguments.files, design.problem, terminal_log(), stop);
    engine::check_reading(*design.instances.front().instance, design.reading);
    const MethodFactory factory(design.problem, arguments.grace, terminal_log());
    for (const auto& [name, spec] : methods) {
        design.methods.push_back({name, factory.make(spec), spec});
        if (!design.allowance.timed() && !design.methods.back().method->counts_work())
            throw InputError(name +
                             " does not count work, as only pairs do; compare it with --time");
    }
    return design;
}

Reference load_reference(const Arguments& arguments, const Design& design) {
    const std::string& file = arguments.reference;
    if (file.empty()) return {};
    Reference reference =
        read_reference(read_file(file), file, arguments.column, arguments.decimal);
    std::ranges::for_each(reference.warnings, warn);
    if (arguments.column.empty())
        note(fmt::format("Gaps are to the column {} of {}; --column names another.",
                         reference.column, file));
    const auto unknown = [&](const NamedInstance& instance) {
        return !reference.of(instance.file);
    };
    if (const auto count = std::ranges::count_if(design.instances, unknown); count > 0)
        warn(fmt::format("{} has no value in the column {} for {} of the instances, such as {}",
                         file, reference.column, count,
                         std::ranges::find_if(design.instances, unknown)->name));
    return reference;
}

/// Warns of each method's first trouble, and returns whether any run has a solution.
bool review(const Design& design, const RunResults& results) {
    bool solved = false;
    bool failed = false;
    for (std::size_t c = 0; c < design.methods.size(); ++c) {
        std::vector<std::string> troubles;
        for (std::size_t s = 0; s < results.size(); ++s)
            for (const RunResult& result : results[s][c]) {
                (result.objective ? solved : failed) = true;
                if (!result.report.message.empty())
                    troubles.push_back(design.instances[s].name + ": " + result.report.message);
            }
        if (!troubles.empty())
            warn(fmt::format("{} had trouble in {} of its runs, first on {}",
                             design.methods[c].name, troubles.size(), troubles.front()));
    }
    if (failed) note("Failed runs are kept as results; --retry-failed does them again.");
    return solved;
}

/// Says what would settle the differences that are still open.
void advise(const Design& design, const RunResults& results) {
    if (all_settled(design, results)) {
        if (design.until_clear)
            note(fmt::format("Every difference is clear or negligible after {} of at most {} runs.",
                             results[0][0].size(), design.runs));
    } else if (results.size() == 1 && design.runs == 1) {
        note("An interval needs two instances, or --runs 2 or more.");
    } else if (design.until_clear) {
        note(fmt::format(
            "Some differences are still unclear after {} runs; {}.", design.runs,
            results.size() > 1 ? "more instances help more than more runs" : "raise --runs"));
    }
}

void write_tables(const Analysis& analysis, const std::filesystem::path& folder) {
    std::string markdown;
    std::string latex;
    for (const Table* table :
         {&analysis.methods, &analysis.differences, &analysis.tests, &analysis.instances}) {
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

void print(const Analysis& analysis, const std::string& folder, const std::string& tables,
           bool json) {
    if (!json) {
        for (const Table* table :
             {&analysis.instances, &analysis.methods, &analysis.tests, &analysis.differences})
            if (!table->rows.empty()) say(to_text(*table));
        if (tables == folder)
            return say("The solutions and the tables, as CSV, Markdown and LaTeX, are in " +
                       folder);
        say("The solutions are in " + folder);
        if (!tables.empty()) say("The tables, as CSV, Markdown and LaTeX, are in " + tables);
        return;
    }
    Json object{{"out", folder}};
    for (const Table* table : {&analysis.results, &analysis.instances, &analysis.methods,
                               &analysis.tests, &analysis.differences}) {
        Json& rows = object[table->name] = Json::array();
        for (const auto& cells : table->rows) {
            Json& row = rows.emplace_back();
            for (std::size_t k = 0; k < cells.size(); ++k)
                row[table->columns[k]] = to_json(cells[k]);
        }
    }
    print_json(object);
}

int compare(const Arguments& arguments, const StopToken& stop) {
    check(arguments);
    const Design design = make_design(arguments, stop);
    const Reference reference = load_reference(arguments, design);
    const std::string folder =
        arguments.out.empty() ? default_folder(design).string() : arguments.out;
    ResultFolder stored(design, folder);
    if (!arguments.tables.empty()) require_writable(arguments.tables);
    RunResults results;
    try {
        results = run_comparison(
            design, stored,
            {arguments.jobs.value_or(engine::default_jobs()), arguments.retry_failed, stop},
            terminal_log());
    } catch (const Interrupted&) {
        throw Interrupted("Interrupted. The finished runs are in " + folder +
                          "; the same command continues from there.");
    } catch (const Refused& refusal) {
        print_error(refusal.what());
        if (arguments.json) print_json({{"results", Json::array()}, {"message", refusal.what()}});
        return 1;
    }
    const Analysis analysis = analyse(design, results, reference);
    std::string tables = arguments.tables;
    if (tables.empty() && !stored.only_from_other_builds()) tables = folder;
    if (tables.empty()) note(folder + " is left as it is; --tables DIR writes these tables.");
    try {
        if (!tables.empty()) write_tables(analysis, tables);
    } catch (const OutsideError&) {
        print(analysis, folder, "", arguments.json);
        throw;
    }
    print(analysis, folder, tables, arguments.json);
    advise(design, results);
    return review(design, results) ? 0 : 1;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {
        "compare",
        "Compare pairs, baselines and your own solvers at equal time or work",
        "coevo-jit compare instances/*.ttp --methods shipped,seed,s5,coco --time 5 --runs 3",
        {{"FILE", &arguments->files, "", "Instances of one problem, or folders of them", true},
         {"--methods", &arguments->methods, "A,B,...",
          "PAIRs, baselines (s5, matls, coco; dmd-ata, alns, ta) and command:PROGRAM, which "
          "is given INSTANCE SECONDS SEED SOLUTION; NAME=METHOD names one",
          true},
         {"--problem", &arguments->problem, "PROBLEM", "The problem, if the files cannot tell"},
         {"--time", &arguments->seconds, "SECONDS", "Time for each run, on one core (default 10)"},
         {"--work", &arguments->work, "UNITS",
          "Work for each run instead, for pairs only; the results repeat"},
         {"--work-per-size", &arguments->work_per_size, "UNITS",
          "Likewise, times the instance's size"},
         {"--runs", &arguments->runs, "N",
          "Runs of each method on each file (default 1; at most 32 with --until-clear)"},
         {"--against", &arguments->against, "METHOD", "Compare each method with this one only"},
         {"--until-clear", &arguments->until_clear, "",
          "Add runs until each difference is clear or negligible, up to --runs"},
         {"--negligible", &arguments->negligible, "PERCENT",
          "A difference too small to matter (default 0.05)"},
         {"--seed", &arguments->seed, "N", "The first run's seed; later ones count up (default 1)"},
         {"--jobs", &arguments->jobs, "N", "Runs at once (default: one for each CPU)"},
         {"--reference", &arguments->reference, "FILE.tsv", "Known values, to measure gaps to"},
         {"--column", &arguments->column, "NAME", "The column of --reference to use"},
         {"--decimal", &arguments->decimal, "point|comma",
          "The decimal mark of --reference, if it cannot tell"},
         {"--reading", &arguments->reading, "NAME", "How to read a PROGRAM's ambiguous solutions"},
         {"--grace", &arguments->grace, "SECONDS",
          "How long a PROGRAM may overrun before it is stopped (default 2)"},
         {"--out", &arguments->out, "DIR",
          "The folder to write to or continue in (default: one under runs/)"},
         {"--tables", &arguments->tables, "DIR", "Write the tables here instead"},
         {"--retry-failed", &arguments->retry_failed, "", "Repeat runs that gave no solution"},
         {"--json", &arguments->json, "", "Print one JSON object"}},
        [arguments](const StopToken& stop) { return compare(*arguments, stop); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
