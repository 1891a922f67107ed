#pragma once

#include <cstdint>
#include <vector>

#include "core/method/arena.hpp"

namespace coevo {

/// A way of finding out, on the training set, which operators and teams are good.
class Selection {
public:
    Selection(RunState& state, Arena& arena, Trials& trials, const Settings& settings,
              int components)
        : state_(state),
          arena_(arena),
          trials_(trials),
          settings_(settings),
          components_(components) {}
    virtual ~Selection() = default;

    /// Runs this generation's trajectories. `born_together` are teams that joint crossover wrote.
    virtual void evaluate(const std::vector<TeamIds>& born_together) = 0;
    /// Scores and ranks operators and teams by those trajectories, and names the leader.
    virtual void credit() = 0;

    /// The lowest training case that this generation or a later one can use.
    virtual std::int64_t first_case() const = 0;
    /// Gives idle slots the trajectories that evaluate() will need of the survivors.
    virtual void anticipate() = 0;
    /// Likewise of a team with newcomers. May be called from any thread.
    virtual void anticipate(const Team& /*team*/) const {}

protected:
    RunState& state_;
    Arena& arena_;
    Trials& trials_;
    const Settings& settings_;
    const int components_;
};

}  // namespace coevo
