#include "env/turns.hpp"

namespace coevo {
namespace {

/// Of the whole budget, for what one meeting may lead to.
constexpr double meeting_share = 0.005;

Peers* current_peers = nullptr;

void take_turn(const TrajectoryCall& call, int component, Pacer& pacer, Incumbent& incumbent) {
    const double before = incumbent.merit();
    incumbent.propose(component, call.operators[static_cast<std::size_t>(component)]);
    pacer.end_call();
    incumbent.judge_proposal(component);
    const double proposed = incumbent.merit();

    if (call.switches.shared)
        incumbent.try_suggestions();
    else
        incumbent.forget_shared();
    const bool suggested = incumbent.merit() > proposed;

    if (incumbent.merit() > before) {
        incumbent.polish();
        incumbent.publish();
    }
    // What polishing gains is credited to the solution that was polished.
    const double after = incumbent.merit();
    const double direct = suggested ? proposed : after;
    pacer.credit(direct - before, after - direct);
}

void meet_peers(Pacer& pacer, Incumbent& incumbent) {
    const std::string solution = current_peers->news(pacer.progress());
    if (solution.empty()) return;
    const double before = incumbent.merit();
    pacer.begin_share(meeting_share);
    incumbent.meet(solution);
    if (incumbent.merit() > before) incumbent.publish();
}

}  // namespace

void search_among(Peers* peers) {
    current_peers = peers;
}

void take_turns(const TrajectoryCall& call, Pacer& pacer, Incumbent& incumbent) {
    // The operators draw the same numbers whether the start was given or constructed.
    incumbent.rng() = Rng(~call.seed);
    incumbent.publish();
    const int components = static_cast<int>(call.operators.size());
    while (pacer.next_iteration())
        for (int component = 0; component < components && pacer.begin_call(component);
             ++component) {
            take_turn(call, component, pacer, incumbent);
            if (current_peers) meet_peers(pacer, incumbent);
        }
}

}  // namespace coevo
