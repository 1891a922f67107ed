#pragma once

#include <vector>

#include "core/method/bandits.hpp"
#include "core/method/team_evaluator.hpp"

namespace coevo {

struct Contestant {
    TeamIds team;
    /// Standard errors by which it must be further ahead than others, to go on and to win.
    double handicap = 0;
    std::vector<double> rewards;  ///< On the first cases of the challenge.
};

/// The mean of the signed roots of the differences on the cases of both, in standard errors.
double lead_in_errors(const std::vector<double>& rewards, const std::vector<double>& others);
/// Whether they trail the others by two standard errors.
bool is_clearly_worse(const std::vector<double>& rewards, const std::vector<double>& others);
/// The differences on the cases of both.
std::vector<double> differences(const std::vector<double>& rewards,
                                const std::vector<double>& others);

/// A race against a holder, case by case. Each round doubles the cases and at least halves the
/// challengers. One drops out when it trails by `margin` standard errors, and wins when it ends
/// half a standard error ahead, or is beyond doubt earlier.
struct Challenge {
    Case first;
    int first_round = 0;
    int most_cases = 0;
    double margin = 1;

    /// The holder comes first. Returns the index of the winner, which stands if any does.
    std::size_t run(std::vector<Contestant>& contestants, RunState& state,
                    TeamEvaluator& teams) const;
    /// Runs what the contestants lack of the first `cases`.
    void extend(const std::vector<Contestant*>& contestants, int cases, TeamEvaluator& teams) const;
};

}  // namespace coevo
