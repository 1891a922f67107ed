#pragma once

#include <set>

#include "core/method/bandits.hpp"
#include "core/method/selection.hpp"

namespace coevo {

/// The scheme "race". Teams challenge the leader on the same cases and are compared case by
/// case, which cancels the differences between instances and starts. The hopeless drop out early.
/// The window of cases slides each generation, so that a lucky leader does not stay lucky.
class Race : public Selection {
public:
    using Selection::Selection;

    void evaluate(const std::vector<TeamIds>& born_together) override;
    void credit() override;
    std::int64_t first_case() const override;
    void anticipate() override;
    void anticipate(const Team& team) const override;

    /// Races the teams that the living operators can form: all of them when they are few.
    void evaluate_all();

private:
    using Teams = std::vector<TeamIds>;

    void begin();
    /// Ends with the best team that has run every case without a fault as the leader.
    void race(Teams entrants);
    /// Each living operator with the leader's partners or, in the ablation, with random ones.
    Teams challengers(Random& random);
    Teams thompson_teams(Random& random);
    /// Those of the `target` newest cases that a team has not run. So a team that lost on a few
    /// cases meets new ones in each generation.
    std::vector<Match> missing(const TeamIds& team, int target) const;
    bool faulted(const TeamIds& team) const;
    /// Damped differences from `rival` on the cases of both: in the team's credit, or a member's.
    Sample advantage(const TeamIds& team, const TeamIds& rival, int member = -1) const;
    std::optional<Interval> lead_over_parent(const TeamIds& team,
                                             const OperatorRecord& child) const;
    int window() const { return trials_.cases(Role::training); }
    int lookahead() const;

    std::set<TeamIds> entered_;  ///< In this generation.
};

}  // namespace coevo
