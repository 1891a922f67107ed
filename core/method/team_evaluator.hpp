#pragma once

#include <vector>

#include "core/method/trials.hpp"
#include "core/run_state.hpp"
#include "core/tuning/families.hpp"

namespace coevo {

struct Match {
    TeamIds team;
    std::int64_t number = 0;  ///< Of its case.
};

/// Divides a trajectory's reward into the team's and each member's credit (paper, C.7). The
/// counters only say how much of it came from whose suggestions.
Observation observe(const TrialResult& outcome, int components, const Settings::Selection& weights);

/// Runs teams of living operators, and books what their trajectories cost and what went wrong in
/// them. These are the only faults that decide whether an operator stands().
class TeamEvaluator {
public:
    TeamEvaluator(RunState& state, Trials& trials, Families& families, const Settings& settings)
        : state_(state), trials_(trials), families_(families), settings_(settings) {}

    std::vector<TrialResult> run(Role role, const std::vector<Match>& matches);
    std::vector<Observation> train(const std::vector<Match>& matches);
    /// Fills in the teams' results on the validation set, unless they are known. Here every
    /// operator is compiled and run as the plain C++ that a user would get.
    void validate(const std::vector<TeamIds>& teams);

private:
    TeamRecord& book(const TeamIds& team, const TrialResult& outcome);
    /// An operator that is rejected has faulted.
    bool passes_as_plain_code(const TeamIds& team);

    RunState& state_;
    Trials& trials_;
    Families& families_;
    const Settings& settings_;
};

}  // namespace coevo
