#include "cluster/shared_objects.hpp"

#include <algorithm>

namespace coevo::cluster {
namespace {

constexpr std::size_t capacity = 2048;

}  // namespace

void SharedObjects::add(const Key& key, int rank, std::string object) {
    stock(key, rank, [&] { return std::move(object); });
}

void SharedObjects::stock(const Key& key, int rank, const std::function<std::string()>& compile) {
    std::promise<std::string> promise;
    std::unique_lock lock(mutex_);
    Entry& entry = entries_[key];
    entry.last_use = ++uses_;
    const bool first = !entry.object.valid();
    if (first) {
        entry.object = promise.get_future();
        entry.holders.insert(rank);
    }
    const std::shared_future<std::string> object = entry.object;
    if (entries_.size() > capacity)
        entries_.erase(std::ranges::min_element(
            entries_, {}, [](const auto& each) { return each.second.last_use; }));
    lock.unlock();
    if (!first) return object.wait();
    try {
        promise.set_value(compile());
    } catch (...) {
        // Without an object, the ranks of those who wait compile for themselves.
        promise.set_value({});
        lock.lock();
        entries_.erase(key);
        throw;
    }
}

std::string SharedObjects::issue(const Key& key, int rank) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    if (found == entries_.end()) return {};
    Entry& entry = found->second;
    if (entry.object.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return {};
    return entry.holders.insert(rank).second ? entry.object.get() : std::string();
}

}  // namespace coevo::cluster
