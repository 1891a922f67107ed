#pragma once

#include <cstdint>
#include <vector>

#include "core/method/team_evaluator.hpp"

namespace coevo {

/// A way of finding out, on the training set, which operators and teams are good.
class Selection {
public:
    struct Parts {
        RunState& state;
        TeamEvaluator& teams;
        Trials& trials;
        const Settings& settings;
        int components = 0;
    };

    explicit Selection(const Parts& parts)
        : state_(parts.state),
          teams_(parts.teams),
          trials_(parts.trials),
          settings_(parts.settings),
          components_(parts.components) {}
    virtual ~Selection() = default;

    /// How many operators of an evolving component the writers replace in this generation; nothing
    /// when the scheme keeps that population itself.
    virtual std::optional<int> replaced(int /*component*/) const {
        return settings_.breeding.prune;
    }
    /// Whether this generation's leader goes to the validation set.
    virtual bool wants_validation() const { return true; }

    /// Runs this generation's trajectories. `born_together` are teams that joint crossover wrote.
    virtual void evaluate(const std::vector<TeamIds>& born_together) = 0;
    /// Scores and ranks operators and teams by those trajectories, and names the leader.
    virtual void credit() = 0;
    /// The operators that it has removed from the populations that it keeps itself.
    virtual std::vector<OperatorRecord> take_pruned() { return {}; }

    /// The lowest training case that this generation or a later one can use.
    virtual std::int64_t first_case() const = 0;
    /// Gives idle slots the trajectories that evaluate() will need of the survivors.
    virtual void anticipate() = 0;
    /// Likewise of a team with newcomers. May be called from any thread.
    virtual void anticipate(const Team& /*team*/) const {}

protected:
    RunState& state_;
    TeamEvaluator& teams_;
    Trials& trials_;
    const Settings& settings_;
    const int components_;
};

}  // namespace coevo
