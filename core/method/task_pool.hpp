#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "base/stop.hpp"

namespace coevo {

/// One thread for each of an evaluator's slots. Every method may be called from any thread.
class TaskPool {
public:
    TaskPool(int threads, StopToken stop);
    /// Drops what has not begun and waits for the rest.
    ~TaskPool();

    /// Tasks begin in the order of submission. Once stopped, they throw Interrupted instead.
    template <class Work>
    auto submit(Work work) {
        const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(
            [this, work = std::move(work)] {
                stop_.throw_if_requested();
                return work();
            });
        auto result = task->get_future();
        enqueue(needed, [task] { (*task)(); });
        return result;
    }

    /// Work for threads that would be idle, lowest `rank` first. It must not throw.
    void submit_spare(int rank, std::function<void()> work) { enqueue(rank, std::move(work)); }
    /// Drops the spare work that has not begun.
    void drop_spare();
    /// Waits until no task is left.
    void drain();

    const StopToken& stop() const { return stop_; }

private:
    static constexpr int needed = -1;

    void enqueue(int rank, std::function<void()> work);
    void serve();

    const StopToken stop_;
    std::mutex mutex_;
    std::condition_variable arrived_;
    std::condition_variable done_;
    std::multimap<int, std::function<void()>> queue_;
    int running_ = 0;
    bool closing_ = false;
    std::vector<std::jthread> threads_;
};

/// Stops a pool's tasks and waits for them. It is declared after all that they refer to.
struct PoolGuard {
    TaskPool& pool;
    const StopSource& source;  ///< Of the pool's token.

    ~PoolGuard() {
        source.request();
        pool.drop_spare();
        pool.drain();
    }
};

}  // namespace coevo
