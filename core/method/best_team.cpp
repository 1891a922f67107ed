#include "core/method/best_team.hpp"

#include <algorithm>

#include "core/method/challenge.hpp"
#include "core/method/populations.hpp"

namespace coevo {

bool BestTeam::stands(const TeamRecord& team) const {
    return team.faults + team.validation_faults == 0 &&
           std::ranges::all_of(team.members, [&](OperatorId id) {
               const auto living = state_.operators.find(id);
               return (living != state_.operators.end() ? living->second
                                                        : store_.stored_operator(id))
                          .faults == 0;
           });
}

TeamRecord BestTeam::record_of(const TeamIds& team) const {
    const auto living = state_.teams.find(team);
    return living != state_.teams.end() ? living->second
                                        : store_.stored_team(team).value_or(TeamRecord{team});
}

void BestTeam::begin(const std::vector<TeamIds>& finalists) {
    teams_.validate(finalists);
    TeamRecord best = record_of(std::ranges::max(finalists, {}, [&](const TeamIds& team) {
        const TeamRecord each = record_of(team);
        return std::pair(stands(each), each.validation_reward);
    }));
    if (!stands(best)) {
        validate_leader();
        best = record_of(state_.record.leader);
    }
    GenerationRecord& record = state_.record;
    record.seed_team = best.members;
    record.seed_reward = best.validation_reward;
    record.seed_objective = best.validation_objective;
    crown(best);
}

void BestTeam::validate_leader() {
    TeamIds& leader = state_.record.leader;
    const int components = static_cast<int>(leader.size());
    for (TeamIds tried; tried != (leader = leading_team(state_, components));) {
        tried = leader;
        teams_.validate({leader});
    }
}

/// Under the pooled scheme the leader has far more evidence behind it than the validation set can
/// give, so that set only guards against a clear step back.
bool BestTeam::displaces(const TeamRecord& leader, const TeamRecord& best) const {
    if (leader.validation_reward > best.validation_reward) return true;
    return store_.settings().pooled() && best.members != state_.record.seed_team &&
           leader.validation_reward > state_.record.seed_reward &&
           !is_clearly_worse(leader.validation_rewards, best.validation_rewards);
}

void BestTeam::crown(const TeamRecord& team) {
    GenerationRecord& record = state_.record;
    if (team.validation_reward > record.best_reward) record.best_since = record.generation;
    record.best = team.members;
    record.best_reward = team.validation_reward;
    record.best_objective = team.validation_objective;
    record.best_gain = lead_over_instances(
        team.validation_rewards, record_of(record.seed_team).validation_rewards, instances_);
}

void BestTeam::update(bool validate) {
    GenerationRecord& record = state_.record;
    const TeamIds first = record.leader;
    if (validate || !stands(record_of(record.best)) || !coevo::stands(state_, first))
        validate_leader();
    if (record.leader != first || !coevo::stands(state_, first)) {
        record.leader_score = state_.teams.at(record.leader).score.value_or(record.leader_score);
        for (const OperatorId id : record.leader)
            if (auto& score = state_.operators.at(id).score; !score) score = record.leader_score;
        rank_operators(state_, record.leader);
    }
    if (!stands(record_of(record.best))) {
        std::vector<TeamRecord> others = store_.validated_teams();
        for (TeamRecord& other : others) other = record_of(other.members);
        for (const auto& [members, team] : state_.teams)
            if (team.validated) others.push_back(team);
        std::ranges::stable_sort(others, std::greater(), &TeamRecord::validation_reward);
        const auto next =
            std::ranges::find_if(others, [&](const auto& team) { return stands(team); });
        if (next != others.end()) crown(*next);
    }
    const TeamRecord& leader = state_.teams.at(record.leader);
    const TeamRecord best = record_of(record.best);
    // Where nothing stands, the team that faults less is the lesser evil.
    const bool sounder = !stands(best) && leader.validation_faults <= best.validation_faults;
    if (leader.validated && (stands(leader) || sounder) && displaces(leader, best)) crown(leader);
}

}  // namespace coevo
