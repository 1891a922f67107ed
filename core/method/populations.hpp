#pragma once

#include <vector>

#include "core/run_state.hpp"

// The living operators of a RunState, seen as one population for each component.
namespace coevo {

/// Best first; operators that have no rank yet come last.
std::vector<OperatorRecord*> population(RunState& state, int component);

/// The one rule of standing: a fault in training, validation or the final race takes the operator
/// that was running out for good, and a fault that was no one operator's takes out its team.
/// What is out cannot lead, be the best, be drawn or be a parent. All members must be living.
bool stands(const RunState& state, const TeamIds& team);
/// The operators that are not out or, if all are, the one with the fewest faults.
std::vector<OperatorRecord*> standing_population(RunState& state, int component);

/// The living parent of the same component that comes first; 0 if there is none.
OperatorId first_parent(const RunState& state, const OperatorRecord& child);

TeamIds with_member(TeamIds team, int component, OperatorId id);
Team sources_of(const RunState& state, const TeamIds& team);

/// Gives the operator its id.
OperatorId enrol(RunState& state, OperatorRecord record);

/// Ranks each population by score, the unscored last. Members of `first` that have a score lead.
void rank_operators(RunState& state, const TeamIds& first = {});

/// Removes all but the `keep` best of a standing population, with their teams and observations.
std::vector<OperatorRecord> prune_population(RunState& state, int component, int keep);

/// The first of these that stands: the leader, the scored teams, the best of each population, and
/// that with one other member. If none does, the best of each population.
TeamIds leading_team(RunState& state, int components);

/// The scored teams that stand, best first.
std::vector<TeamIds> teams_by_score(const RunState& state);

}  // namespace coevo
