#include "core/method/task_pool.hpp"

namespace coevo {

TaskPool::TaskPool(int threads, StopToken stop) : stop_(std::move(stop)) {
    for (int index = 0; index < threads; ++index) threads_.emplace_back([this] { serve(); });
}

TaskPool::~TaskPool() {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    arrived_.notify_all();
}

void TaskPool::drop_spare() {
    const std::lock_guard lock(mutex_);
    queue_.erase(queue_.upper_bound(needed), queue_.end());
}

void TaskPool::drain() {
    std::unique_lock lock(mutex_);
    done_.wait(lock, [&] { return queue_.empty() && running_ == 0; });
}

void TaskPool::enqueue(int rank, std::function<void()> work) {
    const std::lock_guard lock(mutex_);
    queue_.emplace(rank, std::move(work));
    arrived_.notify_one();
}

void TaskPool::serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
        arrived_.wait(lock, [&] { return closing_ || !queue_.empty(); });
        if (closing_) return;
        auto task = queue_.extract(queue_.begin());
        ++running_;
        lock.unlock();
        task.mapped()();
        task = {};
        lock.lock();
        --running_;
        done_.notify_all();
    }
}

}  // namespace coevo
