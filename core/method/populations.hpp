#pragma once

#include <vector>

#include "core/run_state.hpp"

// The living operators of a RunState, seen as one population for each component.
namespace coevo {

/// Best first; operators that have no rank yet come last.
std::vector<OperatorRecord*> population(RunState& state, int component);

Team sources_of(const RunState& state, const TeamIds& team);

/// Gives the operator its id.
OperatorId enrol(RunState& state, OperatorRecord record);

/// Ranks each population by score, the unscored last. Members of `first` that have a score lead.
void rank_operators(RunState& state, const TeamIds& first = {});

/// Removes all but the `keep` best of a population, with their teams and observations.
std::vector<OperatorRecord> prune_population(RunState& state, int component, int keep);

/// The leader if all its members live; else the best scored team without faults; else the best
/// of each population.
TeamIds leading_team(RunState& state, int components);

/// The scored teams without faults, best first.
std::vector<TeamIds> teams_by_score(const RunState& state);

}  // namespace coevo
