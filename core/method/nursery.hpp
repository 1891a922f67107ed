#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <future>
#include <set>

#include "core/method/limits.hpp"
#include "core/method/orders.hpp"
#include "core/method/task_pool.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// What came of one order.
struct Offspring {
    std::size_t writer = 0;
    std::vector<AttemptRecord> attempts;
    /// Valid code that no earlier generation knew, without ids. Empty if every attempt failed.
    std::vector<OperatorRecord> operators;
    TimeSplit time;
};

/// Turns orders into valid operators. All of a generation's requests are out at once, and each
/// candidate is validated, and sent back with its error, as soon as its reply arrives.
class Nursery {
public:
    using Listener = std::function<void(const std::vector<OperatorRecord>&)>;

    Nursery(RunStore& store, std::vector<Writer*> writers, Evaluator& evaluator, TaskPool& pool,
            Limits& limits)
        : store_(store),
          writers_(std::move(writers)),
          evaluator_(evaluator),
          pool_(pool),
          limits_(limits) {}

    /// Returns at once. `on_valid` is called, on another thread, with each order's operators.
    void begin(const std::vector<Order>& orders, const RunState& state, Listener on_valid);
    /// Waits, and returns the offspring in the order of the orders. Throws LimitReached.
    std::vector<Offspring> finish();

    /// An order that fails for good interrupts everything else. This waits for all of them, and
    /// returns that first failure, if there was one.
    std::exception_ptr abandon();

    int awaited_replies() const { return awaited_; }

private:
    Offspring raise(const Order& order, std::int64_t stride);
    Reply obtain(Writer& writer, const WriteRequest& request);
    /// Fills `offspring.operators`, or says what to repair.
    std::optional<FailedAttempt> examine(const Order& order, const Draft& draft,
                                         Offspring& offspring);

    RunStore& store_;
    const std::vector<Writer*> writers_;
    Evaluator& evaluator_;
    TaskPool& pool_;
    Limits& limits_;

    int generation_ = 0;
    std::set<std::pair<int, std::string>> living_code_;
    Listener on_valid_;
    std::atomic<int> awaited_ = 0;
    std::once_flag failed_;
    std::exception_ptr failure_;
    std::vector<std::future<Offspring>> pending_;
};

}  // namespace coevo
