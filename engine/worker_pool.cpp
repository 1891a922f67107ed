#include "engine/worker_pool.hpp"

#include "base/errors.hpp"

namespace coevo::engine {

WorkerPool::WorkerPool(int size, const std::filesystem::path& program) {
    constexpr int most = 4096;
    if (size < 1 || size > most)
        throw InputError("--jobs is " + std::to_string(size) + "; give a number from 1 to " +
                         std::to_string(most));
    for (int slot = 0; slot < size; ++slot)
        idle_.push_back(workers_.emplace_back(std::make_unique<WorkerProcess>(program)).get());
}

WorkerPool::Lease WorkerPool::lease() {
    std::unique_lock lock(mutex_);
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
