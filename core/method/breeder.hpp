#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <future>
#include <set>

#include "core/method/limits.hpp"
#include "core/method/near_duplicates.hpp"
#include "core/method/orders.hpp"
#include "core/store/run_store.hpp"
#include "core/tuning/families.hpp"

namespace coevo {

/// What came of one order.
struct Offspring {
    std::size_t writer = 0;
    std::vector<AttemptRecord> attempts;
    /// Valid code that no earlier generation knew, without ids. Empty if every attempt failed.
    std::vector<OperatorRecord> operators;
    std::vector<std::string> lessons;  ///< The revised ones, if the order asked for them.
    TimeSplit time;
};

/// Turns orders into valid operators. All of a generation's requests are out at once, and each
/// candidate is validated, and sent back with its error, as soon as its reply arrives.
class Breeder {
public:
    using Listener = std::function<void(const std::vector<OperatorRecord>&)>;

    Breeder(RunStore& store, std::vector<Writer*> writers, Families& families, Limits& limits,
            const StopSource& stop)
        : store_(store),
          writers_(std::move(writers)),
          families_(families),
          limits_(limits),
          stop_(stop),
          unusable_(writers_.size()) {}

    /// Returns at once. `on_valid` is called, on another thread, with each order's operators.
    /// Replies from release 1 do not say what they answered, so they are reused only if the orders
    /// are `as_first_planned`.
    void begin(const std::vector<Order>& orders, const RunState& state, bool as_first_planned,
               Listener on_valid);
    /// Waits, and returns the offspring in the order of the orders. Throws LimitReached.
    std::vector<Offspring> finish();

    /// An order that fails for good stops everything else. This waits for all of them, and
    /// returns that first failure, if there was one.
    std::exception_ptr abandon();

    /// Whether a writer that is no model has written nothing new for long.
    bool exhausted() const { return exhausted_; }
    const std::vector<Writer*>& writers() const { return writers_; }
    int awaited_replies() const { return awaited_; }

private:
    Offspring raise(const Order& order, std::int64_t stride);
    /// The reply, and whether it is new.
    std::pair<Reply, bool> obtain(Writer& writer, const WriteRequest& request);
    /// Throws OutsideError when a model has been paid for too many unusable replies in a row.
    void count_reply(std::size_t writer, const std::optional<Rejection>& rejection);
    /// Fills `offspring.operators`, or says what to repair.
    std::optional<FailedAttempt> examine(const Order& order, const Draft& draft,
                                         Offspring& offspring);

    void study_admitted(const RunState& state);
    bool tunes() const;
    /// Whether a model has written what the run has had before, but for trifles.
    bool is_near_duplicate(int component, const std::string& source) const;
    /// Takes out what repeats an earlier order's operator in that way.
    void drop_twins(std::vector<Offspring>& all) const;

    RunStore& store_;
    const std::vector<Writer*> writers_;
    Families& families_;
    Limits& limits_;
    const StopSource& stop_;
    std::vector<std::atomic<int>> unusable_;  ///< Replies in a row, by writer.
    std::atomic<bool> exhausted_ = false;

    int generation_ = 0;
    int orders_ = 0;
    bool as_first_planned_ = true;
    std::set<std::pair<int, std::string>> living_code_;
    /// With their component, all that was admitted up to `studied_`. Kept only for models.
    std::vector<std::pair<int, Essence>> admitted_;
    OperatorId studied_ = 0;
    Listener on_valid_;
    std::atomic<int> awaited_ = 0;
    std::once_flag failed_;
    std::exception_ptr failure_;
    std::vector<std::future<Offspring>> pending_;
};

}  // namespace coevo
