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
    for (auto& [id, record] : state.operators) all.push_back(&record);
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
    for (const OperatorRecord* record : population(state, component)) {
        if (keep-- > 0) continue;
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
    if (state.teams.contains(state.record.leader)) return state.record.leader;
    if (const std::vector<TeamIds> scored = teams_by_score(state); !scored.empty())
        return scored.front();
    TeamIds team;
    for (int component = 0; component < components; ++component)
        team.push_back(population(state, component).at(0)->id);
    return team;
}

std::vector<TeamIds> teams_by_score(const RunState& state) {
    std::vector<TeamIds> teams;
    for (const auto& [members, team] : state.teams)
        if (team.score && team.faults == 0) teams.push_back(members);
    std::ranges::sort(teams, {}, [&](const TeamIds& team) {
        return std::pair(-*state.teams.at(team).score, team);
    });
    return teams;
}

}  // namespace coevo
