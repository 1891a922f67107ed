#include "core/method/final_race.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/skew_interval.hpp"
#include "core/method/challenge.hpp"
#include "core/method/evidence.hpp"
#include "core/method/populations.hpp"

namespace coevo {
namespace {

constexpr std::size_t earlier_teams = 2;
constexpr std::size_t most_finalists = 8;

/// Adds the finalists' pruned operators and their teams to `state`.
std::vector<Contestant> finalists(const RunStore& store, RunState& state) {
    const GenerationRecord& last = state.record;
    const bool leader_refused = state.teams.at(last.leader).validated && last.leader != last.best;
    std::vector<TeamIds> teams{leader_refused ? last.best : last.leader, last.best, last.leader};

    const std::vector<TeamRecord> validated = store.validated_teams();
    for (auto team = validated.rbegin();
         team != validated.rend() && teams.size() < 3 + earlier_teams; ++team)
        if (std::ranges::count(teams, team->members) == 0 &&
            team->validation_reward > last.seed_reward)
            teams.push_back(team->members);

    std::multimap<double, TeamIds, std::greater<>> runners_up;
    for (const auto& [id, record] : state.operators) {
        TeamIds team = last.leader;
        team[record.component] = id;
        if (record.score && record.action != "seed") runners_up.emplace(*record.score, team);
    }
    for (const auto& [score, team] : runners_up) teams.push_back(team);

    std::vector<Contestant> contestants;
    for (const TeamIds& team : teams) {
        for (const OperatorId id : team)
            if (!state.operators.contains(id)) state.operators[id] = store.stored_operator(id);
        if (const auto known = store.stored_team(team)) state.teams[team] = *known;
        if (contestants.size() < most_finalists && stands(state, team) &&
            std::ranges::count(contestants, team, &Contestant::team) == 0)
            contestants.push_back({team});
    }
    return contestants;
}

std::string result_line(const RunState& state, const Contestant& other, const Contestant& winner) {
    const std::vector<double> leads = differences(other.rewards, winner.rewards);
    const std::optional<Interval> lead = skew_aware_interval(leads);
    if (!stands(state, other.team)) return team_name(other.team) + ": out after a fault";
    return fmt::format("{}, on {} cases: {}", team_name(other.team), leads.size(),
                       lead ? describe_reward_lead(*lead) : "too few to tell");
}

}  // namespace

FinalRace run_final_race(const RunStore& store, Trials& trials, Families& families) {
    const Settings& settings = store.settings();
    RunState state = store.state();
    FinalRace race{.winner = state.record.best};
    std::vector<Contestant> contestants = finalists(store, state);
    const RunState before = state;
    state.record.trajectories = 0;
    state.record.time = {};

    TeamEvaluator teams(state, trials, families, settings);
    const int cases = trials.cases(Role::validation);
    const int most =
        settings.selection.final_cases > 0 ? settings.selection.final_cases : 4 * cases;
    const Challenge challenge{
        {Role::validation, cases}, std::max(2, most / 8), most, settings.selection.race_margin};
    const auto is_sound = [&](const Contestant& each) { return stands(state, each.team); };
    while (std::ranges::any_of(contestants, is_sound)) {
        std::ranges::stable_partition(contestants, is_sound);
        const Contestant& winner =
            contestants[contestants.size() > 1 ? challenge.run(contestants, state, teams) : 0];
        if (is_sound(winner)) teams.validate({winner.team});
        if (!is_sound(winner)) continue;
        race.winner = winner.team;
        for (const Contestant& other : contestants)
            if (&other != &winner) race.lines.push_back(result_line(state, other, winner));
        break;
    }
    for (const auto& [id, record] : state.operators) {
        OperatorRecord stored = before.operators.at(id);
        if (record.faults == stored.faults) continue;
        stored.faults = record.faults;
        stored.last_fault = record.last_fault;
        stored.score.reset();
        race.faulted.push_back(std::move(stored));
    }
    // Every finalist is out, so the choice falls back to the earlier teams.
    if (!stands(state, race.winner)) {
        std::vector<TeamRecord> earlier = store.validated_teams();
        std::ranges::stable_sort(earlier, {}, &TeamRecord::validation_reward);
        for (const TeamRecord& team : earlier) {
            for (const OperatorId id : team.members)
                state.operators.try_emplace(id, store.stored_operator(id));
            state.teams.try_emplace(team.members, team);
            if (stands(state, team.members)) race.winner = team.members;
        }
    }
    race.trajectories = state.record.trajectories;
    race.seconds = state.record.time.validation;
    return race;
}

}  // namespace coevo
