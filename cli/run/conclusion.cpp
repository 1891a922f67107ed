#include "cli/run/conclusion.hpp"

#include <fmt/format.h>

#include "cli/json.hpp"
#include "cli/run/page.hpp"
#include "cli/run/session.hpp"
#include "cli/run/test_json.hpp"
#include "cli/terminal.hpp"
#include "report/summary.hpp"

namespace coevo::cli {
namespace {

/// Empty when the test tells the two teams apart.
std::string tie_notice(const RunRecord& run, const TestRecord& test) {
    const auto faulted = std::ranges::count_if(
        run.operators(), [](const OperatorRecord& record) { return record.faults > 0; });
    if (test.best_team == test.seed_team && faulted > 0)
        return fmt::format(
            "a tie: nothing that ran without a fault beat the best seeds, and {} operators were "
            "taken out after one; see: coevo-jit show {}",
            faulted, shell_word(run.folder()));
    if (test.best_team == test.seed_team)
        return "a tie: nothing beat the best seeds in validation. Try more generations; if the "
               "seeds solve these instances outright, raise instances.sizes or lower "
               "trajectory.work_per_size";
    if (test.ties <= 3 * (test.wins + test.losses)) return "";
    return fmt::format(
        "a tie in {} of {} test cases: these instances are too easy to tell operators apart; "
        "raise instances.sizes or lower trajectory.work_per_size",
        test.ties, test.cases.size());
}

/// Empty unless operators were asked for and none was valid.
std::string rejection_notice(const RunRecord& run) {
    const std::vector<AttemptRecord> attempts = run.attempts();
    std::optional<Rejection> last;
    for (const AttemptRecord& attempt : attempts) {
        if (!attempt.rejection) return "";
        last = attempt.rejection;
    }
    if (!last) return "";
    return fmt::format(
        "all {} candidates were rejected, so only the seeds took part. The last, at stage {}: {}",
        attempts.size(), last->stage, last->message.substr(0, last->message.find('\n')));
}

Json result_of(const RunRecord& run, const TestRecord& test) {
    const std::vector<GenerationRecord> generations = run.generations();
    std::int64_t candidates = 0;
    std::int64_t rejected = 0;
    std::int64_t trajectories = test.trajectories;
    for (const GenerationRecord& record : generations) {
        candidates += record.candidates;
        rejected += record.rejected;
        trajectories += record.trajectories;
    }
    Usage usage;
    for (const WriterUsage& writer : run.usage_by_writer()) add(usage, writer.usage);
    const RunInfo& info = run.info();
    return {{"folder", run.folder().string()},
            {"problem", info.problem},
            {"status", info.status},
            {"generations", generations.back().generation},
            {"writer", fmt::format("{}", fmt::join(info.writers, ", "))},
            {"used_model", info.used_model},
            {"candidates", candidates},
            {"rejected", rejected},
            {"trajectories", trajectories},
            {"method", run.settings().selection.scheme},
            {"builds", info.builds},
            {"test", test_json(info, test)},
            {"maximise", info.maximise},
            {"disjoint_sets", info.disjoint_sets},
            {"repeatable", info.repeatable},
            {"input_tokens", usage.input_tokens},
            {"output_tokens", usage.output_tokens},
            {"cost", usage.cost},
            {"operator_seconds", run.time_split().in_operators},
            {"seconds", run.time_split().wall}};
}

void print_summary(const RunRecord& run) {
    const auto row = [](const std::string& label, const std::string& value) {
        say(fmt::format("{:<18} {}", label, value));
    };
    const std::filesystem::path& folder = run.folder();
    for (const report::Fact& fact : report::headline_facts(run)) row(fact.label, fact.value);
    row("Best operators", (folder / "best/").string());
    row("Report", (folder / "report.html").string());
    row("Next", "coevo-jit solve FILE --pair " + shell_word(folder));
}

}  // namespace

void conclude(const std::filesystem::path& folder, bool json) {
    write_page(folder);
    const RunRecord run(folder);
    const TestRecord test = run.test().value();
    if (json)
        print_json(result_of(run, test));
    else
        print_summary(run);
    if (const std::string rejections = rejection_notice(run); !rejections.empty())
        warn(rejections);
    else if (const std::string tie = tie_notice(run, test); !tie.empty())
        warn(tie);
    if (test.faults > 0) warn(report::test_faults(test));
    const std::string& status = run.info().status;
    if (status == "exhausted")
        note(
            "stopped: the composer only repeats itself, or nothing that it writes is valid. Give "
            "it more seeds or a larger grammar, or name a model with --llm");
    else if (status != "finished")
        note(fmt::format("stopped by --{}; continue with: coevo-jit resume {}{}", status,
                         shell_word(folder),
                         status == "max-time" ? "" : " --" + status + " MORE (or 0 for no limit)"));
}

}  // namespace coevo::cli
