#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/problem.hpp"

namespace coevo::engine {

/// Passes checked solutions between searches of one instance, which are numbered from 0. Each is
/// given the best of the others'; of equally good ones, that of the lowest number. Thread-safe, and
/// no method waits.
class Exchange {
public:
    /// Null stands for none.
    using Shared = std::shared_ptr<const Solution>;

    Exchange(int searches, bool maximise);

    /// The shares of a search's budget at which it meets the others.
    const std::vector<double>& points() const { return points_; }

    // Under a time budget a search gets whatever is known when it asks.
    void offer(int search, const Solution& solution, double objective);
    Shared best_of_others(int search) const;

    // Under a work budget it gets what the others held at the same point, however fast they run.
    /// The search has come to the meeting of that index. It brings `solution`, which may be null,
    /// also to those that it has passed since its last. Coming again changes nothing.
    void arrive(int search, int meeting, const Shared& solution, double objective);
    /// The search has ended, so nobody waits for it.
    void leave(int search);
    /// None while a search has yet to arrive; from then on always the same.
    std::optional<Shared> best_of_others(int search, int meeting) const;

private:
    /// The two best searches' solutions.
    class Leaders {
    public:
        void enter(int search, const Shared& solution, double merit);
        Shared best_apart_from(int search) const;

    private:
        struct Entry {
            int search;
            Shared solution;
            double merit;
        };
        std::vector<Entry> entries_;
    };

    const double sign_;
    const std::vector<double> points_;
    mutable std::mutex mutex_;
    Leaders so_far_;
    std::vector<Leaders> meetings_;
    std::vector<int> reached_;  ///< By search: the number of meetings that it has come to.
};

}  // namespace coevo::engine
