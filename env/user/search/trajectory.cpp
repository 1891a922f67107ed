#include "core/trajectory.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <coevo/user/search.hpp>
#include <stdexcept>

#include "env/pacer.hpp"

namespace coevo::user {
namespace {

constexpr std::int64_t work_per_letter = 10;

class Incumbent {
public:
    /// Takes the search's candidate as the start.
    Incumbent(Search& search, TrajectoryHost& host) : search_(search), host_(host) {
        if (const std::string reason = search_.check(); !reason.empty())
            throw std::runtime_error("the start solution is not feasible: " + reason);
        keep(search_.score());
    }

    struct Outcome {
        double gain = 0;
        std::string objection;
    };

    /// Keeps the search's candidate if it is feasible and better.
    Outcome consider() {
        if (std::string reason = search_.check(); !reason.empty()) return {0, std::move(reason)};
        const double objective = search_.score();
        if (!std::isfinite(objective)) return {0, "its objective is NaN or infinite"};
        const double gain = search_.maximise() ? objective - objective_ : objective_ - objective;
        if (gain <= 0) return {};
        try {
            keep(objective);
        } catch (const std::domain_error& error) {
            return {0, error.what()};
        }
        return {gain, {}};
    }

private:
    void keep(double objective) {
        const std::string text = search_.text();
        charge(work_per_letter * static_cast<std::int64_t>(text.size()));
        search_.keep();
        objective_ = objective;
        host_.improved(text, objective);
    }

    Search& search_;
    TrajectoryHost& host_;
    double objective_ = 0;
};

void take_turn(const TrajectoryCall& call, int component, Search& search, Incumbent& incumbent,
               Pacer& pacer) {
    search.propose(component, call.operators[static_cast<std::size_t>(component)]);
    pacer.end_call();

    Incumbent::Outcome direct{0, search.complete(component)};
    if (direct.objection.empty()) direct = incumbent.consider();
    if (!direct.objection.empty()) pacer.infeasible(direct.objection);

    if (!call.switches.shared) search.forget_shared();
    double suggested_gain = 0;
    while (search.take_suggestion()) suggested_gain += incumbent.consider().gain;
    pacer.credit(direct.gain, suggested_gain);
}

}  // namespace

void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host, Search& search) {
    // Only the problem knows what a pass over an instance costs, so the start is made before the
    // pacer, which gets that cost as the measure of its grace and is then charged for it.
    const auto began = std::chrono::steady_clock::now();
    const std::int64_t used = coevo_meter.used;
    charge(work_per_letter * static_cast<std::int64_t>(call.instance.size()));
    search.begin(call.instance, call.start, call.seed);
    Incumbent incumbent(search, host);
    const std::int64_t opening = coevo_meter.used - used;

    TrajectoryCall rest = call;
    if (call.budget.work == 0) {
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
        rest.budget.seconds = std::max(call.budget.seconds - spent.count(), 1e-9);
    }
    Pacer pacer(rest, host, 2'000'000 + 50 * opening);
    charge(opening);

    const int components = static_cast<int>(call.operators.size());
    while (pacer.next_iteration())
        for (int component = 0; component < components && pacer.begin_call(component); ++component)
            take_turn(call, component, search, incumbent, pacer);
}

}  // namespace coevo::user
