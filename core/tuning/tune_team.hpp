#pragma once

#include <functional>

#include "core/tuning/tuner.hpp"

namespace coevo {

/// Tunes the constants of one team, outside any run.
class TeamTuning {
public:
    /// `forms` is by component. A member with none that compiles stays as it is.
    TeamTuning(Team team, const std::vector<FamilyForms>& forms, const Settings& settings,
               Trials& trials, Families& families);

    /// By component: whether it has constants to tune.
    bool tunes(int component) const { return learners_[component].family != nullptr; }

    /// Learns from about this many trajectories, and tells `progress` how many have run.
    Effort learn(int trajectories, const std::function<void(int)>& progress);
    /// The team with the values that are now believed best.
    Team tuned() const;
    /// Tries tuned() as plain C++ on the validation set. Returns why the original is to be
    /// preferred; empty when it is not.
    std::string objection(Effort& effort);

private:
    const Team team_;
    const Settings& settings_;
    Trials& trials_;
    Families& families_;
    std::vector<Beliefs> beliefs_;
    std::vector<Learner> learners_;
};

}  // namespace coevo
