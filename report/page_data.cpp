#include "report/page_data.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/json.hpp"
#include "core/method/evidence.hpp"
#include "report/summary.hpp"

namespace coevo::report {
namespace {

constexpr std::size_t text_budget = 5'000'000;
constexpr std::size_t largest_plot = 2'000'000;
constexpr std::size_t most_ancestors = 400;
constexpr std::size_t heat_map_side = 10;

using Operators = std::map<OperatorId, const OperatorRecord*>;

std::string script_safe(const Json& data) {
    std::string safe;
    for (const char c : data.dump(-1, ' ', true, Json::error_handler_t::replace)) {
        if (c == '<')
            safe += "\\u003c";
        else
            safe += c;
    }
    return safe;
}

Json or_null(const std::optional<double>& value) {
    return value ? Json(*value) : Json();
}

Json or_null(const std::optional<Interval>& lead) {
    return lead ? Json{lead->mean, lead->low, lead->high} : Json();
}

/// The teams of the last generation, whose scores alone rest on the same cases, as far as their
/// operators fit on the heat map.
Json heat_map(std::vector<TeamRecord> teams, int generation, std::vector<OperatorId>& shown) {
    std::erase_if(teams, [&](const TeamRecord& team) { return team.generation < generation; });
    std::ranges::stable_sort(teams, std::greater{}, &TeamRecord::score);
    std::array<std::set<OperatorId>, 2> axes;
    Json cells = Json::array();
    for (const TeamRecord& team : teams) {
        if (!team.score) continue;
        const std::size_t sides = std::min(axes.size(), team.members.size());
        bool fits = cells.size() < 4 * heat_map_side * heat_map_side;
        for (std::size_t side = 0; side < sides; ++side)
            fits &= axes[side].contains(team.members[side]) || axes[side].size() < heat_map_side;
        if (!fits) continue;
        for (std::size_t side = 0; side < sides; ++side) axes[side].insert(team.members[side]);
        shown.insert(shown.end(), team.members.begin(), team.members.end());
        cells.push_back({{"members", team.members}, {"score", *team.score}});
    }
    return cells;
}

/// Cut at a word's end.
std::string shortened(const std::string& idea) {
    constexpr std::size_t longest = 300;
    return idea.size() <= longest
               ? idea
               : idea.substr(0, std::min(longest, idea.rfind(' ', longest))) + " ...";
}

Json test_results(const RunRecord& run) {
    const std::optional<TestRecord> test = run.test();
    if (!test) return {};
    Json results{
        {"cases", Json::array()}, {"race", test->final_race}, {"contributions", Json::array()}};
    for (const TestCase& each : test->cases)
        results["cases"].push_back(
            {{"instance", each.instance},
             {"seed", each.seed},
             {"best", each.best},
             {"gain", or_null(each.gain)},
             {"faulted", each.best_faulted},
             {"gap", or_null(gap_of(run.info(), each.instance, each.best))}});
    for (const Interval& added : test->contributions)
        results["contributions"].push_back(or_null(added));
    return results;
}

Json outline(const OperatorRecord& record) {
    return {{"id", record.id},
            {"component", record.component},
            {"born", record.born},
            {"living", !record.pruned},
            {"action", record.action},
            {"writer", record.writer},
            {"parents", record.parents},
            {"idea", shortened(record.idea)},
            {"origin", origin_of(record)},
            {"lead", or_null(record.parent_lead)},
            {"score", record.pruned ? Json() : or_null(record.score)},
            {"acceptance", record.acceptance_rate()},
            {"work", record.work_share()},
            {"faults", record.faults}};
}

/// Sources take the budget first, since a difference needs the parent's too.
void embed_texts(const RunRecord& run, const std::vector<OperatorId>& wanted,
                 const Operators& operators, Json& shown) {
    std::size_t left = text_budget;
    const auto embed = [&](OperatorId id, const char* key, const std::string& text) {
        Json& entry = shown[std::to_string(id)];
        const std::size_t size = script_safe(text).size();
        if (size > left || entry.contains(key)) return;
        left -= size;
        entry[key] = text;
    };
    for (const OperatorId id : wanted)
        if (left > text_budget / 2) embed(id, "source", run.find_operator(id).value().source);
    for (const OperatorId id : wanted) {
        if (left < text_budget / 100) break;
        if (const auto stored = run.reply(operators.at(id)->attempt)) {
            embed(id, "reply", stored->reply.text);
            embed(id, "prompt", stored->reply.prompt);
        }
    }
}

Json yield_rows(const std::vector<Yield>& yields) {
    Json rows = Json::array();
    for (const Yield& yield : yields)
        rows.push_back({yield.name, yield.first_attempts, yield.passed_first_time, yield.repairs,
                        yield.operators, yield.beat_parents, yield.compared});
    return rows;
}

Json best_solution(const RunRecord& run, const ProblemSource& problem) {
    const auto solved = run.solved_example();
    if (!solved) return {};
    const InstancePtr instance = problem()->read(solved->instance.text, solved->instance.name);
    const std::string svg = instance->plot(instance->read_solution(solved->solution, "run.db"));
    return {{"instance", solved->instance.name},
            {"objective", solved->objective},
            {"text", solved->solution.substr(0, 20'000)},
            {"svg", script_safe(svg).size() <= largest_plot ? svg : ""}};
}

}  // namespace

std::string page_data(const RunRecord& run, const ProblemSource& problem) {
    const std::vector<OperatorRecord> records = run.operators();
    const std::vector<GenerationRecord> generations = run.generations();
    Operators operators;
    for (const OperatorRecord& record : records) operators[record.id] = &record;

    Json data{{"title", run.info().title},
              {"components", run.info().components},
              {"facts", Json::array()},
              {"generations", Json::array()}};
    for (const Fact& fact : headline_facts(run))
        data["facts"].push_back(Json::array({fact.label, fact.value}));

    const TeamIds best = run.best_team();
    const std::vector<OperatorId> lineage = lineage_of(best, records, most_ancestors);
    std::vector<OperatorId> with_texts = best;
    for (const OperatorRecord& record : records)
        if (!record.pruned) with_texts.push_back(record.id);
    with_texts.insert(with_texts.end(), lineage.begin(), lineage.end());

    std::vector<OperatorId> shown = with_texts;
    for (const GenerationRecord& generation : generations) {
        data["generations"].push_back({{"generation", generation.generation},
                                       {"objective", generation.best_objective},
                                       {"reward", generation.best_reward},
                                       {"seed", generation.seed_reward},
                                       {"gain", or_null(generation.best_gain)},
                                       {"team", generation.best}});
        shown.insert(shown.end(), generation.best.begin(), generation.best.end());
    }
    data["best"] = best;
    data["test"] = test_results(run);
    data["learned"] = Json::array();
    for (const OperatorId id : best) data["learned"].push_back(operators.at(id)->learned);
    data["lineage"] = lineage;
    data["teams"] =
        heat_map(run.teams(), generations.empty() ? 0 : generations.back().generation, shown);
    data["operators"] = Json::object();
    for (const OperatorId id : std::set(shown.begin(), shown.end()))
        data["operators"][std::to_string(id)] = outline(*operators.at(id));
    embed_texts(run, with_texts, operators, data["operators"]);

    const Yields yields = count_yields(run.attempts(), records);
    data["actions"] = yield_rows(yields.by_action);
    data["writers"] = yield_rows(yields.by_writer);
    data["rejections"] = yields.rejections;
    const TimeSplit time = run.time_split();
    data["time"] = {{"writing", time.writing},
                    {"compiling and checking", time.validating},
                    {"training", time.training},
                    {"validation", time.validation},
                    {"test", time.test}};
    data["solution"] = best_solution(run, problem);
    return script_safe(data);
}

}  // namespace coevo::report
