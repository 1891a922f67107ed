#include "engine/worker_pool.hpp"

#include "base/machine_failure.hpp"

namespace coevo::engine {

WorkerPool::WorkerPool(int size, std::filesystem::path program, Start start)
    : size_(size), program_(std::move(program)) {
    constexpr int most = 4096;
    if (size < 1 || size > most)
        throw InputError("--jobs is " + std::to_string(size) + "; give a number from 1 to " +
                         std::to_string(most));
    while (start == Start::at_once && std::ssize(workers_) < size) add_worker();
}

void WorkerPool::add_worker() {
    retry({}, [&] { workers_.push_back(std::make_unique<WorkerProcess>(program_)); });
    idle_.push_back(workers_.back().get());
}

WorkerPool::Lease WorkerPool::lease() {
    std::unique_lock lock(mutex_);
    if (idle_.empty() && std::ssize(workers_) < size_) add_worker();
    returned_.wait(lock, [&] { return !idle_.empty(); });
    WorkerProcess* worker = idle_.back();
    idle_.pop_back();
    return {worker, [this](WorkerProcess* lent) {
                const std::lock_guard guard(mutex_);
                idle_.push_back(lent);
                returned_.notify_one();
            }};
}

}  // namespace coevo::engine
