#pragma once

#include <coevo/runtime.hpp>
#include <string>
#include <string_view>

#include "core/trajectory.hpp"
#include "env/pacer.hpp"

namespace coevo {

/// The best solution of a trajectory so far, with a problem's rules for changing it. It is always
/// feasible, and no method makes it worse.
class Incumbent {
public:
    /// The objective, negated if it is minimised.
    virtual double merit() const = 0;
    /// The generator that operators see as env.rng.
    virtual Rng& rng() = 0;

    /// Calls a component's operator on a copy of the solution, which not even a const_cast then
    /// damages, and holds what it returns.
    virtual void propose(int component, void* function) = 0;
    /// Completes that proposal and takes it if it is better. Tells the pacer if it is not valid.
    virtual void judge_proposal(int component) = 0;
    /// Takes whichever of the suggestions in env.shared are better, and forgets them all.
    virtual void try_suggestions() = 0;
    /// Empties env.shared.
    virtual void forget_shared() = 0;
    /// Takes another search's solution, which is encoded and feasible, if it is better. A problem
    /// that can recombine the two does so.
    virtual void meet(std::string_view solution) = 0;
    /// A cheap descent, after a turn that improved the solution.
    virtual void polish() = 0;
    /// Hands the solution to the host.
    virtual void publish() = 0;

protected:
    ~Incumbent() = default;
};

/// The other searches of the same instance.
class Peers {
public:
    /// Asked after every turn. The best of their solutions when a meeting is due; else empty.
    virtual std::string news(double progress) = 0;

protected:
    ~Peers() = default;
};

/// Has the trajectories of this process meet `peers` from now on; null leaves them alone again.
void search_among(Peers* peers);

/// The loop of every trajectory: publishes the start that `incumbent` holds, and then lets the
/// operators take turns until the budget is spent.
void take_turns(const TrajectoryCall& call, Pacer& pacer, Incumbent& incumbent);

}  // namespace coevo
