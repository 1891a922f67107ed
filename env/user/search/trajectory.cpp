#include "core/trajectory.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <coevo/user/search.hpp>
#include <stdexcept>

#include "env/turns.hpp"

namespace coevo::user {
namespace {

constexpr std::int64_t work_per_letter = 10;

/// The search's current solution, as the host wants it.
struct Kept {
    std::string text;
    double objective = 0;
};

/// Makes the candidate the current solution. Throws std::domain_error if it cannot be written.
Kept keep_candidate(Search& search, double objective) {
    Kept kept{search.text(), objective};
    charge(work_per_letter * static_cast<std::int64_t>(kept.text.size()));
    search.keep();
    return kept;
}

Kept keep_start(Search& search) {
    if (const std::string reason = search.check(); !reason.empty())
        throw std::runtime_error("the start solution is not feasible: " + reason);
    return keep_candidate(search, search.score());
}

class UserIncumbent final : public Incumbent {
public:
    UserIncumbent(Pacer& pacer, Search& search, Kept start)
        : pacer_(pacer),
          search_(search),
          sign_(search.maximise() ? 1 : -1),
          kept_(std::move(start)) {}

    double merit() const override { return sign_ * kept_.objective; }
    Rng& rng() override { return search_.rng(); }
    void propose(int component, void* function) override { search_.propose(component, function); }

    void judge_proposal(int component) override {
        std::string objection = search_.complete(component);
        if (objection.empty()) objection = consider_candidate();
        if (!objection.empty()) pacer_.infeasible(objection);
    }

    void try_suggestions() override {
        while (search_.take_suggestion()) consider_candidate();
    }

    void meet(std::string_view solution) override {
        charge(work_per_letter * static_cast<std::int64_t>(solution.size()));
        search_.read(solution);
        consider_candidate();
    }

    void forget_shared() override { search_.forget_shared(); }
    void polish() override {}  // A problem's header supplies no descent.
    void publish() override { pacer_.host().improved(kept_.text, kept_.objective); }

private:
    /// Keeps the search's candidate if it is better. Returns why it is not valid, or nothing.
    std::string consider_candidate() {
        if (std::string reason = search_.check(); !reason.empty()) return reason;
        const double objective = search_.score();
        if (!std::isfinite(objective)) return "its objective is NaN or infinite";
        try {
            if (sign_ * objective > merit()) kept_ = keep_candidate(search_, objective);
        } catch (const std::domain_error& error) {
            return error.what();
        }
        return {};
    }

    Pacer& pacer_;
    Search& search_;
    const double sign_;
    Kept kept_;
};

}  // namespace

void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host, Search& search) {
    // Only the problem knows what a pass over an instance costs, so the start is made before the
    // pacer, which gets that cost as the measure of its grace and is then charged for it.
    const auto began = std::chrono::steady_clock::now();
    const std::int64_t used = coevo_meter.used;
    charge(work_per_letter * static_cast<std::int64_t>(call.instance.size()));
    search.begin(call.instance, call.start, call.seed);
    Kept start = keep_start(search);
    const std::int64_t opening = coevo_meter.used - used;

    TrajectoryCall rest = call;
    if (call.budget.work == 0) {
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
        rest.budget.seconds = std::max(call.budget.seconds - spent.count(), 1e-9);
    }
    Pacer pacer(rest, host, 2'000'000 + 50 * opening);
    charge(opening);

    UserIncumbent incumbent(pacer, search, std::move(start));
    take_turns(call, pacer, incumbent);
}

}  // namespace coevo::user
