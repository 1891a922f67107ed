#include "report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/duration.hpp"
#include "core/method/evidence.hpp"
#include "core/store/build.hpp"

namespace coevo::report {
namespace {

std::string writer_names(const RunInfo& info) {
    std::string names;
    for (const std::string& name : info.writers) names += (names.empty() ? "" : ", ") + name;
    return info.used_model ? names : names + " (no language model was used)";
}

std::string cost_of(const RunRecord& run) {
    Usage total;
    for (const WriterUsage& writer : run.usage_by_writer()) {
        total.input_tokens += writer.usage.input_tokens;
        total.output_tokens += writer.usage.output_tokens;
        total.cost += writer.usage.cost;
        total.estimated = total.estimated || writer.usage.estimated;
    }
    if (!run.info().used_model) return "none";
    return fmt::format("{} tokens in, {} out{}; {}", total.input_tokens, total.output_tokens,
                       total.estimated ? " (estimated)" : "",
                       total.cost > 0 ? fmt::format("{:.4f}", total.cost) : "no prices set");
}

std::vector<Yield> listed(std::map<std::string, Yield>& yields) {
    std::vector<Yield> list;
    for (auto& [name, yield] : yields) {
        yield.name = name;
        list.push_back(yield);
    }
    return list;
}

}  // namespace

std::optional<double> gap_of(const RunInfo& info, const std::string& instance, double objective) {
    const std::size_t at =
        std::ranges::find(info.reference_names, instance) - info.reference_names.begin();
    if (at >= info.reference_values.size()) return std::nullopt;
    const double known = info.reference_values[at];
    return 100 * (info.maximise ? known - objective : objective - known) / std::abs(known);
}

std::optional<double> mean_gap(const RunInfo& info, const TestRecord& test,
                               double TestCase::* team) {
    std::vector<double> gaps;
    for (const TestCase& each : test.cases)
        if (const auto gap = gap_of(info, each.instance, each.*team)) gaps.push_back(*gap);
    return mean(gaps);
}

std::string test_faults(const TestRecord& test) {
    return fmt::format(
        "the result faulted in {} of {} test cases, and its baseline in {}; each counts with its "
        "best solution before that{}",
        std::ranges::count(test.cases, true, &TestCase::best_faulted), test.cases.size(),
        std::ranges::count(test.cases, true, &TestCase::seed_faulted),
        test.fault.empty() ? "" : ". One was " + test.fault);
}

std::string origin_of(const OperatorRecord& record) {
    if (record.action == "seed") return "seed";
    const bool tuned = record.action == tuned_action;
    std::string origin =
        fmt::format("{} in generation {}", tuned ? "tuned" : record.action + " by " + record.writer,
                    record.born);
    for (std::size_t k = 0; k < record.parents.size(); ++k)
        origin += fmt::format("{} {}", k == 0 ? " from" : " and", record.parents[k]);
    if (tuned)
        return origin + (record.writer.empty() ? ", a seed's code" : ", code by " + record.writer);
    return record.written.empty() ? origin : origin + ", then tuned";
}

std::vector<Fact> headline_facts(const RunRecord& run) {
    const RunInfo& info = run.info();
    const std::string unit = info.components.size() == 2 ? "pair" : "team";
    std::vector<Fact> facts;
    if (const auto test = run.test()) {
        if (test->faults > 0) facts.push_back({"FAULTS ON TEST", test_faults(*test)});
        facts.push_back({"Best " + unit + " on test",
                         fmt::format("{:.2f} ({})", test->best_mean, team_name(test->best_team))});
        facts.push_back({"Seed " + unit + " on test",
                         fmt::format("{:.2f} ({})", test->seed_mean, team_name(test->seed_team))});
        facts.push_back({"Best against seed", fmt::format("{} wins, {} ties, {} losses", test->wins,
                                                          test->ties, test->losses)});
        if (test->gain) facts.push_back({"Lead over seed", describe_reward_lead(*test->gain)});
        if (const auto gap = mean_gap(info, *test, &TestCase::best))
            facts.push_back(
                {"Gap to reference", fmt::format("{:.3f}% (seed {:.3f}%)", *gap,
                                                 *mean_gap(info, *test, &TestCase::seed))});
        for (int at = 0; at < std::ssize(test->contributions); ++at)
            facts.push_back(
                {info.components.at(at) + " adds",
                 describe_lead(in_points(test->contributions[at])) + " points" +
                     (is_idle(test->contributions, at) ? ": nearly idle, its partners do the work"
                                                       : "")});
    } else {
        facts.push_back({"Test", "not yet: it runs when the run ends"});
    }
    const auto last = run.last_generation();
    facts.push_back({"Objective", info.maximise ? "higher is better" : "lower is better"});
    facts.push_back({"Generations", fmt::format("{} of {}, {}", last ? last->generation : 0,
                                                run.settings().generations, info.status)});
    facts.push_back(
        {"Method",
         run.settings().selection.scheme +
             (run.settings().ablation.evolution ? "" : ", as the control: no evolution")});
    facts.push_back({"Writer", writer_names(info)});
    facts.push_back({"Time", format_duration(run.time_split().wall)});
    facts.push_back({"Cost", cost_of(run)});
    if (!info.disjoint_sets) facts.push_back({"Caution", "the three sets share instances"});
    if (!info.repeatable) facts.push_back({"Caution", why_not_repeatable(info)});
    return facts;
}

std::vector<OperatorId> lineage_of(const TeamIds& team,
                                   const std::vector<OperatorRecord>& operators, std::size_t most) {
    std::vector<OperatorId> lineage = team;
    std::set<OperatorId> seen(team.begin(), team.end());
    for (std::size_t next = 0; next < lineage.size() && lineage.size() < most; ++next) {
        const auto found =
            std::ranges::lower_bound(operators, lineage[next], {}, &OperatorRecord::id);
        if (found == operators.end()) continue;
        for (const OperatorId parent : found->parents)
            if (seen.insert(parent).second) lineage.push_back(parent);
    }
    return lineage;
}

Yields count_yields(const std::vector<AttemptRecord>& attempts,
                    const std::vector<OperatorRecord>& operators) {
    std::map<std::string, Yield> actions;
    std::map<std::string, Yield> writers;
    std::map<std::string, int> stages;
    for (const AttemptRecord& attempt : attempts) {
        if (attempt.rejection) ++stages[attempt.rejection->stage];
        for (Yield* yield : {&actions[attempt.action], &writers[attempt.writer]}) {
            ++(attempt.repair == 0 ? yield->first_attempts : yield->repairs);
            if (attempt.repair == 0 && !attempt.rejection) ++yield->passed_first_time;
        }
    }
    for (const OperatorRecord& record : operators) {
        if (record.writer.empty() || record.action == tuned_action) continue;
        for (Yield* yield : {&actions[record.action], &writers[record.writer]}) {
            ++yield->operators;
            if (record.beat_parents) ++yield->compared;
            if (record.beat_parents.value_or(false)) ++yield->beat_parents;
        }
    }
    return {listed(actions), listed(writers), {stages.begin(), stages.end()}};
}

}  // namespace coevo::report
