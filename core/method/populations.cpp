#include "core/method/populations.hpp"

#include <algorithm>
#include <tuple>

namespace coevo {
namespace {

bool has(const TeamIds& team, OperatorId id) {
    return std::ranges::find(team, id) != team.end();
}

}  // namespace

std::vector<OperatorRecord*> population(RunState& state, int component) {
    std::vector<OperatorRecord*> members;
    for (auto& [id, record] : state.operators)
        if (record.component == component) members.push_back(&record);
    std::ranges::sort(members, {}, [](const OperatorRecord* record) {
        return std::tuple(record->rank == 0, record->rank, record->id);
    });
    return members;
}

bool stands(const RunState& state, const TeamIds& team) {
    const auto known = state.teams.find(team);
    if (known != state.teams.end() && known->second.faults + known->second.validation_faults > 0)
        return false;
    return std::ranges::all_of(team,
                               [&](OperatorId id) { return state.operators.at(id).faults == 0; });
}

std::vector<OperatorRecord*> standing_population(RunState& state, int component) {
    std::vector<OperatorRecord*> members = population(state, component);
    OperatorRecord* soundest = std::ranges::min(members, {}, &OperatorRecord::faults);
    std::erase_if(members, [&](const OperatorRecord* record) {
        return record->faults > 0 && record != soundest;
    });
    return members;
}

OperatorId first_parent(const RunState& state, const OperatorRecord& child) {
    for (const OperatorId id : child.parents)
        if (state.operators.contains(id) && state.operators.at(id).component == child.component)
            return id;
    return 0;
}

TeamIds with_member(TeamIds team, int component, OperatorId id) {
    team[component] = id;
    return team;
}

Team sources_of(const RunState& state, const TeamIds& team) {
    Team sources;
    for (const OperatorId id : team) sources.push_back(state.operators.at(id).source);
    return sources;
}

OperatorId enrol(RunState& state, OperatorRecord record) {
    const OperatorId id = record.id = ++state.last_operator;
    record.born = state.record.generation;
    state.operators[id] = std::move(record);
    return id;
}

void rank_operators(RunState& state, const TeamIds& first) {
    std::vector<OperatorRecord*> all;
    for (auto& [id, record] : state.operators) {
        if (record.faults > 0) record.score.reset();
        all.push_back(&record);
    }
    // Of equals the younger ranks higher, so that a population can drift across a plateau.
    std::ranges::sort(all, {}, [&](const OperatorRecord* record) {
        return std::tuple(!record->score, !has(first, record->id), -record->score.value_or(0),
                          record->faults, -record->id);
    });
    std::map<int, int> ranked;
    for (OperatorRecord* record : all) record->rank = ++ranked[record->component];
}

std::vector<OperatorRecord> prune_population(RunState& state, int component, int keep) {
    std::vector<OperatorRecord> pruned;
    const std::vector<OperatorRecord*> standing = standing_population(state, component);
    for (const OperatorRecord* record : population(state, component)) {
        if (std::ranges::count(standing, record) > 0 && keep-- > 0) continue;
        pruned.push_back(*record);
        pruned.back().pruned = state.record.generation;
        const OperatorId id = record->id;
        const auto includes_it = [&](const auto& entry) { return has(entry.first, id); };
        std::erase_if(state.teams, includes_it);
        std::erase_if(state.observations, includes_it);
        state.operators.erase(id);
    }
    return pruned;
}

TeamIds leading_team(RunState& state, int components) {
    const TeamIds& leader = state.record.leader;
    if (state.teams.contains(leader) && stands(state, leader)) return leader;
    if (const std::vector<TeamIds> scored = teams_by_score(state); !scored.empty())
        return scored.front();
    TeamIds team;
    for (int component = 0; component < components; ++component)
        team.push_back(standing_population(state, component).at(0)->id);
    for (int component = 0; component < components; ++component)
        for (const OperatorRecord* record : population(state, component)) {
            TeamIds other = team;
            other[component] = record->id;
            if (stands(state, other)) return other;
        }
    return team;
}

std::vector<TeamIds> teams_by_score(const RunState& state) {
    std::vector<TeamIds> teams;
    for (const auto& [members, team] : state.teams)
        if (team.score && stands(state, members)) teams.push_back(members);
    std::ranges::sort(teams, {}, [&](const TeamIds& team) {
        return std::pair(-*state.teams.at(team).score, team);
    });
    return teams;
}

}  // namespace coevo
