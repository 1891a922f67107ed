#pragma once

#include <cstdint>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <tuple>

namespace coevo::cluster {

/// The compiled operators that rank 0 passes on, so that each is compiled once for each kind of CPU
/// and not once a rank. It keeps the most recently used. Thread-safe.
class SharedObjects {
public:
    /// Response::cpu, the component and the source.
    using Key = std::tuple<std::string, int, std::string>;

    /// Keeps an object that `rank` has compiled.
    void add(const Key& key, int rank, std::string object);

    /// Returns once the object is here. Of all threads that ask, one calls its `compile`.
    void stock(const Key& key, int rank, const std::function<std::string()>& compile);

    /// The object if it is here and `rank` has not had it yet, else nothing.
    std::string issue(const Key& key, int rank);

private:
    struct Entry {
        std::shared_future<std::string> object;
        std::set<int> holders;
        std::uint64_t last_use = 0;
    };

    std::mutex mutex_;
    std::map<Key, Entry> entries_;
    std::uint64_t uses_ = 0;
};

}  // namespace coevo::cluster
