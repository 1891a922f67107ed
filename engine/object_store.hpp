#pragma once

#include <cstdint>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <tuple>

#include "core/problem.hpp"
#include "engine/worker_pool.hpp"

namespace coevo::engine {

/// The compiled code of one problem, by source. It keeps the most recently used objects in memory
/// and has a worker compile the others, once however many threads ask. Thread-safe.
class ObjectStore {
public:
    using Compiled = std::shared_ptr<const CompileReply>;

    /// Operators without index checks are compiled for `cpu`, which this machine must run.
    ObjectStore(const ProblemSpec& spec, WorkerPool& workers, std::string cpu = "native")
        : spec_(spec), workers_(workers), cpu_(std::move(cpu)) {}

    /// Neither an exception nor a rejection for CPU time is kept or handed to another thread.
    Compiled get(int component, const std::string& source, Build build, const StopToken& stop,
                 TimeLimit limit = TimeLimit::generous);
    /// Keeps an ordinary build that was made elsewhere, unless this source is already known.
    void adopt(int component, const std::string& source, std::string object);
    /// The object of a user's problem's search loop; empty for a built-in problem.
    /// Throws InputError when it does not compile.
    std::string driver(const StopToken& stop);

private:
    using Key = std::tuple<int, Build, std::string>;
    struct Entry {
        std::shared_future<Compiled>
            compiled;  ///< Null sends those who waited to try for themselves.
        std::uint64_t last_use = 0;
        std::size_t bytes = 0;
    };

    /// The entry's future, or an invalid one after making `promise` the entry's.
    std::shared_future<Compiled> find_or_promise(const Key& key, std::promise<Compiled>& promise);
    void settle(const Key& key, std::promise<Compiled>& promise, Compiled compiled);
    Compiled compile(const Key& key, const StopToken& stop, TimeLimit limit);
    void forget_oldest();

    const ProblemSpec& spec_;
    WorkerPool& workers_;
    const std::string cpu_;
    std::mutex mutex_;
    std::map<Key, Entry> entries_;
    std::uint64_t uses_ = 0;
};

}  // namespace coevo::engine
