#pragma once

#include "core/method/team_evaluator.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// Keeps a generation's record of the best team so far, which is always one that stands, if any
/// team that was validated does.
class BestTeam {
public:
    BestTeam(RunState& state, const RunStore& store, TeamEvaluator& teams, int instances)
        : state_(state), store_(store), teams_(teams), instances_(instances) {}

    /// Makes the better of `finalists` in validation the seed team, and the best.
    void begin(const std::vector<TeamIds>& finalists);
    /// Replaces a leader or a best team that is out. The leader is validated, and may become the
    /// best, if `validate` is set or there is no sound best team.
    void update(bool validate);

private:
    /// Also for teams with pruned members.
    bool stands(const TeamRecord& team) const;
    TeamRecord record_of(const TeamIds& team) const;
    /// Validates leaders, each moving up as the last one faults, until one passes.
    void validate_leader();
    bool displaces(const TeamRecord& leader, const TeamRecord& best) const;
    void crown(const TeamRecord& team);

    RunState& state_;
    const RunStore& store_;
    TeamEvaluator& teams_;
    const int instances_;  ///< Of the validation set.
};

}  // namespace coevo
