#include "export/runtime/solve.hpp"

#include <atomic>
#include <cfenv>
#include <chrono>
#include <coevo/runtime.hpp>
#include <csetjmp>
#include <future>
#include <limits>
#include <utility>

#include "export/runtime/boundary.hpp"
#include "export/runtime/private_copy.hpp"

namespace coevo::library {
namespace {

constexpr std::chrono::milliseconds report_interval{10};
constexpr int most_restarts = 3;

class Host final : public TrajectoryHost {
public:
    explicit Host(const Request& request) : request_(request), best_(request.start) {}

    /// Runs one trajectory and reports its progress. Returns whether it ended without a fault.
    bool watch(const TrajectoryCall& call) {
        PrivateCopy copy;
        std::future<bool> sound = std::async(std::launch::async, [&] { return run(copy, call); });
        try {
            while (request_.should_end && !cancelled_) {
                cancelled_ = request_.should_end(elapsed(), objective_);
                if (sound.wait_for(report_interval) == std::future_status::ready) break;
            }
        } catch (...) {
            cancelled_ = true;
            throw;
        }
        return sound.get();
    }

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }
    const Solution& best() const { return best_; }

    Found conclude(const Instance& instance) {
        if (best_.empty()) throw Infeasible("no feasible solution was found; " + fault_);
        const Score score = instance.score(best_);
        if (!score.feasible) throw Infeasible("the search went wrong: " + score.message);
        return {std::move(best_), score.objective, fault_};
    }

    TrajectoryCounters& counters() override { return counters_; }
    void infeasible(int /*component*/, std::string_view /*reason*/) override {}
    bool cancelled() override { return cancelled_; }

    void improved(std::string_view solution, double objective) override {
        best_ = solution;
        objective_ = objective;
    }

    // The meter interrupts code that expects no exception there, or that could swallow one.
    void abort(bool /*overrun*/, std::string_view reason) override {
        note_fault(reason);
        std::longjmp(escape_, 1);
    }

private:
    using Clock = std::chrono::steady_clock;

    bool run(PrivateCopy& copy, const TrajectoryCall& call) {
        std::fesetenv(FE_DFL_ENV);  // The caller may have changed the rounding or set traps.
        counters_ = {};
        if (setjmp(escape_) != 0) return false;
        try {
            copy.run(call, *this);
            return true;
        } catch (const std::exception& error) {
            note_fault(error.what());
        } catch (...) {
            note_fault("it threw an exception");
        }
        return false;
    }

    void note_fault(std::string_view reason) {
        if (!fault_.empty()) return;
        fault_ =
            counters_.running < 0 ? "the search" : "operator " + std::to_string(counters_.running);
        fault_.append(" failed: ").append(reason);
    }

    const Request& request_;
    const Clock::time_point began_ = Clock::now();
    std::atomic<double> objective_ = std::numeric_limits<double>::quiet_NaN();
    std::atomic<bool> cancelled_ = false;

    // The search's thread has these to itself while it runs.
    TrajectoryCounters counters_;
    Solution best_;
    std::string fault_;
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
    for (int restarts = 0; !host.watch(call); ++restarts) {
        call.budget.seconds = request.budget.seconds - host.elapsed();
        if (call.budget.seconds <= 0 || restarts == most_restarts || host.cancelled()) break;
        call.start = start = host.best();
        call.seed = ~Rng(call.seed)();
    }
    return host.conclude(instance);
}

}  // namespace coevo::library
