#pragma once

#include <atomic>
#include <exception>
#include <future>
#include <map>
#include <mutex>
#include <thread>

#include "cluster/link.hpp"
#include "cluster/orders.hpp"

namespace coevo::cluster {

/// Rank 0's end of the link: it matches deliveries to orders. After an interrupt or the loss of a
/// rank, every order that is open and every later one fails with that. Thread-safe.
class Exchange {
public:
    explicit Exchange(Link& link);
    ~Exchange();
    Exchange(const Exchange&) = delete;
    Exchange& operator=(const Exchange&) = delete;

    /// Numbers the order and sends it.
    std::future<Delivery> place(int rank, Order order);

private:
    void listen();
    void hand_over(const Frame& frame);

    Link& link_;
    std::mutex mutex_;
    std::map<std::uint64_t, std::promise<Delivery>> open_;
    std::exception_ptr failure_;
    std::atomic<bool> closing_ = false;
    std::thread listener_;
};

}  // namespace coevo::cluster
