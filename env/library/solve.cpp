#include "env/library/solve.hpp"

#include <chrono>
#include <coevo/runtime.hpp>
#include <csetjmp>
#include <exception>
#include <limits>
#include <utility>

#include "env/library/boundary.hpp"
#include "env/library/private_copy.hpp"

namespace coevo::library {
namespace {

constexpr double report_interval = 0.01;
/// Few, since what a stopped operator's trajectory had allocated is never freed.
constexpr int most_restarts = 3;

class Host final : public TrajectoryHost {
public:
    explicit Host(const Request& request) : request_(request), best_(request.start) {}

    /// Whether the trajectory ended without a fault.
    bool run(TrajectoryEntry entry, const TrajectoryCall& call) {
        counters_ = {};
        if (setjmp(escape_) != 0) return false;
        try {
            entry(call, *this);
            return true;
        } catch (const std::exception& error) {
            note_fault(error.what());
        } catch (...) {
            note_fault("it threw an exception");
        }
        return false;
    }

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
    const Solution& best() const { return best_; }

    Found conclude(const Instance& instance) {
        if (callback_error_) std::rethrow_exception(callback_error_);
        if (best_.empty()) throw Infeasible("no feasible solution was found; " + fault_);
        const Score score = instance.score(best_);
        if (!score.feasible) throw Infeasible("the search went wrong: " + score.message);
        return {std::move(best_), score.objective, fault_};
    }

    TrajectoryCounters& counters() override { return counters_; }
    void infeasible(int /*component*/, std::string_view /*reason*/) override {}

    void improved(std::string_view solution, double objective) override {
        best_ = solution;
        objective_ = objective;
    }

    bool cancelled() override {
        if (cancelled_ || !request_.should_end || elapsed() < next_report_) return cancelled_;
        try {
            cancelled_ = request_.should_end(elapsed(), objective_);
        } catch (...) {
            callback_error_ = std::current_exception();
            cancelled_ = true;
        }
        next_report_ = elapsed() + report_interval;
        return cancelled_;
    }

    // The meter interrupts code that expects no exception there, or that could swallow one.
    void abort(bool /*overrun*/, std::string_view reason) override {
        note_fault(reason);
        std::longjmp(escape_, 1);
    }

private:
    using Clock = std::chrono::steady_clock;

    void note_fault(std::string_view reason) {
        if (!fault_.empty()) return;
        fault_ =
            counters_.running < 0 ? "the search" : "operator " + std::to_string(counters_.running);
        fault_.append(" failed: ").append(reason);
    }

    const Request& request_;
    const Clock::time_point began_ = Clock::now();
    TrajectoryCounters counters_;
    Solution best_;
    double objective_ = std::numeric_limits<double>::quiet_NaN();
    std::string fault_;
    double next_report_ = 0;
    bool cancelled_ = false;
    std::exception_ptr callback_error_;
    std::jmp_buf escape_{};
};

}  // namespace

Found solve(const Instance& instance, const Request& request) {
#ifdef COEVO_UNMETERED
    if (request.budget.work > 0)
        throw InputError("this library was rebuilt without the work meter; give it seconds");
#endif
    const std::string encoded = instance.encode();
    Host host(request);
    Solution start = request.start;
    TrajectoryCall call{encoded, start, request.seed, request.budget, {}, {}};
    // As in `coevo-jit solve`, the time that a fault leaves goes to a fresh trajectory.
    for (int restarts = 0; !host.run(PrivateCopy().entry(), call); ++restarts) {
        call.budget.seconds = request.budget.seconds - host.elapsed();
        if (call.budget.seconds <= 0 || restarts == most_restarts || host.cancelled()) break;
        call.start = start = host.best();
        call.seed = ~Rng(call.seed)();
    }
    return host.conclude(instance);
}

}  // namespace coevo::library
