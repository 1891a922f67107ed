#pragma once

#include <map>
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
    void measure_contributions();
    void forget_dead_families();
    Challenge challenge() const;

    void compare_newcomers();
    /// Of the team that was written in one reply with `child`, over the holder.
    std::optional<Interval> joint_lead(const OperatorRecord& child) const;
    std::vector<std::string> findings_of(const OperatorRecord& child,
                                         const std::vector<double>& leads);
    void remember_failures();
    void choose_contrast();

    /// A model's new operator against its parent or, having none, against the leader's.
    struct Comparison {
        OperatorId rival = 0;
        Interval lead;
    };

    LeaveOneOut& leave_one_out_;

    // Of this generation.
    TeamIds predecessor_;  ///< The leader before it was tuned.
    std::vector<Contestant> contestants_;
    std::size_t winner_ = 0;
    std::map<OperatorId, Comparison> comparisons_;
};

}  // namespace coevo
