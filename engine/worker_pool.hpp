#pragma once

#include <condition_variable>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/worker_process.hpp"

namespace coevo::engine {

/// Lends workers to threads, one each.
class WorkerPool {
public:
    /// Gives the worker back when it is destroyed.
    using Lease = std::unique_ptr<WorkerProcess, std::function<void(WorkerProcess*)>>;

    enum class Start { at_once, on_demand };

    WorkerPool(int size, std::filesystem::path program, Start start = Start::at_once);

    int size() const { return size_; }
    /// Waits for an idle worker.
    Lease lease();

private:
    void add_worker();

    const int size_;
    const std::filesystem::path program_;
    std::vector<std::unique_ptr<WorkerProcess>> workers_;
    std::mutex mutex_;
    std::condition_variable returned_;
    std::vector<WorkerProcess*> idle_;
};

}  // namespace coevo::engine
