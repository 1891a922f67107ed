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

    WorkerPool(int size, const std::filesystem::path& program);

    int size() const { return static_cast<int>(workers_.size()); }
    /// Waits for an idle worker.
    Lease lease();

private:
    std::vector<std::unique_ptr<WorkerProcess>> workers_;
    std::mutex mutex_;
    std::condition_variable returned_;
    std::vector<WorkerProcess*> idle_;
};

}  // namespace coevo::engine
