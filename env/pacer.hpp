#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

#include "core/trajectory.hpp"

namespace coevo {

/// Spends one trajectory's budget: it owns the work meter while it lives, answers should_stop()
/// and progress(), and keeps the host's counters. One may nest in another. Without one,
/// should_stop() is false and a misuse of FastEnv throws std::out_of_range or std::logic_error.
/// take_turns() in turns.hpp shows the order of the calls.
class Pacer {
public:
    /// A call is stopped at 4 times its share plus `grace` units, which should cover a few passes
    /// over the instance.
    Pacer(const TrajectoryCall& call, TrajectoryHost& host, std::int64_t grace);
    ~Pacer();
    Pacer(const Pacer&) = delete;
    Pacer& operator=(const Pacer&) = delete;

    /// Gives trusted code `fraction` of the whole budget, as share_spent() sees it, and
    /// `least_work` units even if the budget is spent or the host cancels.
    void begin_share(double fraction, std::int64_t least_work = 0);
    /// In work units; a second counts as work_per_second.
    double budget() const { return static_cast<double>(total_); }
    /// False once the budget is spent, the host cancels, or there are no operators.
    bool next_iteration();
    /// False, and no call begins, once the budget is spent.
    bool begin_call(int component);
    /// What follows may poll share_spent(): it gets a quarter of a call's share.
    void end_call();
    /// Credits the last call with the improvements that it brought, each at least 0.
    void credit(double direct_gain, double suggested_gain);
    /// Reports that the last call returned something that is not a valid component.
    void infeasible(std::string_view reason);

    // What the functions of <coevo/runtime.hpp> forward to.
    static Pacer* current();
    bool share_spent();
    void alarm();
    double progress() const;
    std::uint64_t seed() const { return seed_; }
    TrajectoryHost& host() const { return host_; }

private:
    /// Work units under a work budget, nanoseconds under a time budget.
    std::int64_t spent() const;
    bool finished();
    void open_share(std::int64_t share);
    void settle();

    TrajectoryHost& host_;
    const bool timed_;
    const std::int64_t total_;
    const std::int64_t call_share_;
    const std::int64_t grace_;
    const int iteration_limit_;
    const bool has_operators_;
    const std::uint64_t seed_;
    const std::chrono::steady_clock::time_point began_;
    Pacer* const outer_;

    bool cancelled_ = false;
    std::int64_t share_end_ = 0;
    std::int64_t granted_until_ = 0;
    std::int64_t overrun_at_ = 0;
    std::int64_t next_host_poll_ = 0;
    int charged_ = -1;
    std::int64_t settled_work_ = 0;
    std::int64_t settled_moves_ = 0;
};

}  // namespace coevo
