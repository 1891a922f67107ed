#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/run/test_json.hpp"
#include "cli/terminal.hpp"
#include "core/method/evidence.hpp"
#include "report/summary.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string folder;
    std::optional<std::int64_t> id;
    bool prompt = false;
    bool lineage = false;
    bool json = false;
};

Json describe(const RunRecord& run, const OperatorRecord& record) {
    return {{"id", record.id},
            {"component", run.info().components.at(record.component)},
            {"idea", record.idea},
            {"action", record.action},
            {"writer", record.writer},
            {"born", record.born},
            {"living", !record.pruned},
            {"parents", record.parents},
            {"score", record.score ? Json(*record.score) : Json()},
            {"parent_lead", interval_json(record.parent_lead, "gain")},
            {"learned", record.learned},
            {"acceptance_rate", record.acceptance_rate()},
            {"work_share", record.work_share()},
            {"faults", record.faults}};
}

/// Only the living were scored on the same cases, so no other's score is shown beside theirs.
std::string reward_of(const OperatorRecord& record) {
    if (record.faults > 0) return "faulted";
    return record.score && !record.pruned ? fmt::format("{:.3f}%", 100 * *record.score) : "-";
}

std::string history_of(const OperatorRecord& record) {
    const std::string origin = report::origin_of(record);
    return record.parent_lead
               ? origin + "; against its parent: " + describe_reward_lead(*record.parent_lead)
               : origin;
}

void show_summary(const RunRecord& run, const Arguments& arguments) {
    const std::vector<OperatorRecord> operators = run.operators();
    const auto last = run.last_generation();
    const TeamIds best = run.best_team();
    const auto is_best = [&](const OperatorRecord& r) { return std::ranges::count(best, r.id); };
    const std::vector<OperatorId> lineage = report::lineage_of(best, operators, operators.size());
    std::vector<OperatorRecord> listed;
    std::ranges::copy_if(operators, std::back_inserter(listed), [&](const OperatorRecord& record) {
        return arguments.lineage ? std::ranges::count(lineage, record.id) > 0
                                 : !record.pruned || is_best(record);
    });
    std::ranges::stable_sort(listed, {}, &OperatorRecord::component);
    const report::Yields yields = report::count_yields(run.attempts(), operators);

    if (arguments.json) {
        Json out{{"problem", run.info().problem},
                 {"status", run.info().status},
                 {"generations", last ? last->generation : 0},
                 {"method", run.settings().selection.scheme},
                 {"builds", run.info().builds},
                 {"best", best},
                 {"operators", Json::array()},
                 {"writers", Json::array()}};
        if (const auto test = run.test()) out["test"] = test_json(run.info(), *test);
        for (const OperatorRecord& record : listed)
            out["operators"].push_back(describe(run, record));
        for (const report::Yield& yield : yields.by_writer)
            out["writers"].push_back({{"name", yield.name},
                                      {"asked", yield.first_attempts},
                                      {"passed_first_time", yield.passed_first_time},
                                      {"repairs", yield.repairs},
                                      {"compared", yield.compared},
                                      {"beat_parents", yield.beat_parents}});
        return print_json(out);
    }
    say(run.info().title);
    for (const report::Fact& fact : report::headline_facts(run))
        say(fmt::format("  {:<19} {}", fact.label, fact.value));
    for (const report::Yield& yield : yields.by_writer)
        say(fmt::format("  {}: {} of {} passed at once, {} of {} beat their parents", yield.name,
                        yield.passed_first_time, yield.first_attempts, yield.beat_parents,
                        yield.compared));
    say(arguments.lineage ? "\nThe best (*) and their ancestors" : "\nThe best (*) and the living");
    for (const OperatorRecord& record : listed) {
        say(fmt::format("{} {:>5} {:<10}{:>9}  {}", is_best(record) ? '*' : ' ', record.id,
                        run.info().components.at(record.component),
                        arguments.lineage ? "" : reward_of(record), record.idea));
        if (arguments.lineage) say(fmt::format("{:29}{}", "", history_of(record)));
    }
    for (const OperatorRecord& record : operators)
        if (record.faults > 0 && !arguments.lineage)
            say(fmt::format("out: {} {}: {}", run.info().components.at(record.component), record.id,
                            record.last_fault.substr(0, record.last_fault.find('\n'))));
    if (!best.empty())
        note(fmt::format("\nSee one with: coevo-jit show {} {}", arguments.folder, best.front()));
}

void show_operator(const RunRecord& run, const Arguments& arguments) {
    const auto record = run.find_operator(*arguments.id);
    if (!record)
        throw InputError(fmt::format("{0} has no operator {1}; list them with: coevo-jit show {0}",
                                     arguments.folder, *arguments.id));
    const Reply reply = run.reply(record->attempt).value_or(StoredReply{}).reply;
    if (arguments.json) {
        Json out = describe(run, *record);
        out["source"] = record->source;
        if (arguments.prompt) out.update({{"prompt", reply.prompt}, {"reply", reply.text}});
        return print_json(out);
    }
    say(fmt::format("{} {}: {}", run.info().components.at(record->component), record->id,
                    record->idea));
    say(fmt::format("{}; reward {}; {:.1f}% of calls accepted; {:.0f}% of the work; {} faults",
                    history_of(*record), reward_of(*record), 100 * record->acceptance_rate(),
                    100 * record->work_share(), record->faults));
    if (!record->last_fault.empty()) say("last fault: " + record->last_fault);
    for (const std::string& line : record->findings) say(line);
    for (const std::string& line : record->learned) say("learned: " + line);
    say("\n" + record->source);
    if (!arguments.prompt) return;
    if (reply.prompt.empty()) return say("No prompt: no language model wrote it.");
    say("--- prompt\n" + reply.prompt + "\n--- reply\n" + reply.text);
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"show",
            "Show a run, or one of its operators, in the terminal",
            "coevo-jit show runs/ttp-1 12",
            {{"DIR", &arguments->folder, "", "The run folder; it may still be running", true},
             {"OPERATOR", &arguments->id, "", "The number of an operator to show"},
             {"--prompt", &arguments->prompt, "", "Also show the operator's prompt and reply"},
             {"--lineage", &arguments->lineage, "", "List the best operators' ancestors"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken&) {
                const RunRecord run(arguments->folder);
                (arguments->id ? show_operator : show_summary)(run, *arguments);
                return 0;
            }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
