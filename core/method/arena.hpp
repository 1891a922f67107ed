#pragma once

#include <vector>

#include "core/method/trials.hpp"
#include "core/run_state.hpp"

namespace coevo {

struct Match {
    TeamIds team;
    std::int64_t training_case = 0;
};

/// Divides a trajectory's reward into the team's and each member's credit (paper, C.7). The
/// counters only say how much of it came from whose suggestions.
Observation observe(const Outcome& outcome, int components, const Settings::Selection& weights);

/// Where living teams are run. It books what their trajectories cost and what went wrong in them.
class Arena {
public:
    Arena(RunState& state, Trials& trials, const Settings& settings)
        : state_(state), trials_(trials), settings_(settings) {}

    std::vector<Observation> train(const std::vector<Match>& matches);
    /// Fills in the teams' results on the validation set, unless they are known.
    void validate(const std::vector<TeamIds>& teams);

    /// False once a CPU-time limit has decided a result.
    bool repeatable() const { return repeatable_; }

private:
    TeamRecord& book(const TeamIds& team, const Outcome& outcome);

    RunState& state_;
    Trials& trials_;
    const Settings& settings_;
    bool repeatable_ = true;
};

}  // namespace coevo
