#pragma once

#include <vector>

#include "core/method/challenge.hpp"
#include "core/method/contribution.hpp"
#include "core/method/fresh_cases.hpp"

namespace coevo {

/// The default scheme. Most trajectories go to variants of the leader, and move the beliefs of its
/// operators' families; what is then believed best succeeds it. Writers' operators are tuned
/// briefly, and challenge the leader case by case.
class Pooled : public FreshCases {
public:
    Pooled(const Selection::Parts& parts, Families& families, const RunInfo& info,
           LeaveOneOut& leave_one_out)
        : FreshCases(parts, families, info), leave_one_out_(leave_one_out) {}

    std::optional<int> replaced(int component) const override;
    bool wants_validation() const override;
    void evaluate(const std::vector<TeamIds>& born_together) override;
    void credit() override;

private:
    std::vector<TeamIds> newcomers(const std::vector<TeamIds>& born_together) const;
    bool is_new(OperatorId id) const;
    bool by_model(const OperatorRecord& record) const;
    bool by_composer(const OperatorRecord& record) const;
    Learner fixed(OperatorId id);

    void adopt_seed_scores();
    void tune_briefly(const TeamIds& team, Random& random);
    /// Returns, by component, the families that learned.
    std::vector<std::vector<NamedFamily>> tune_leader(Random& random);
    /// What is believed best in a family, as a living operator; 0 if that is not sound.
    OperatorId believed_best(int component, const NamedFamily& family);
    /// Returns the teams of other families' best operators.
    std::vector<TeamIds> succeed(const std::vector<std::vector<NamedFamily>>& learned);

    double handicap(const OperatorRecord& challenger);
    void hold_challenge(const std::vector<TeamIds>& challengers, Random& random);
    std::vector<Contestant> enter(const std::vector<TeamIds>& challengers, Random& random);
    void compare_with_parents();
    void measure_contributions();
    void remember_failures();
    void forget_dead_families();
    Challenge challenge() const;

    LeaveOneOut& leave_one_out_;

    // Of this generation.
    TeamIds predecessor_;  ///< The leader before it was tuned.
    std::vector<Contestant> contestants_;
    std::size_t winner_ = 0;
};

}  // namespace coevo
