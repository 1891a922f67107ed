#pragma once

#include <atomic>
#include <exception>
#include <future>
#include <map>
#include <mutex>
#include <thread>

#include "cluster/link.hpp"
#include "cluster/requests.hpp"

namespace coevo::cluster {

/// Rank 0's end of the link: it matches responses to requests. After the loss of a
/// rank, every request that is open and every later one fails with that. Thread-safe.
class Exchange {
public:
    explicit Exchange(Link& link);
    ~Exchange();
    Exchange(const Exchange&) = delete;
    Exchange& operator=(const Exchange&) = delete;

    struct Pending {
        int rank = 0;
        std::uint64_t number = 0;
        std::future<Response> response;
    };

    /// Numbers the request and sends it.
    Pending place(int rank, Request request);
    /// Throws what the work threw. On a stop it cancels the request and throws Interrupted.
    Response await(Pending pending, const StopToken& stop);

private:
    void send(int rank, const Request& request);
    void listen();
    void hand_over(const Frame& frame);

    Link& link_;
    std::mutex mutex_;
    std::map<std::uint64_t, std::promise<Response>> open_;
    std::exception_ptr failure_;
    std::atomic<bool> closing_ = false;
    std::thread listener_;
};

}  // namespace coevo::cluster
