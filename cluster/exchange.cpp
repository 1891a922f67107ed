#include "cluster/exchange.hpp"

#include "base/interrupt.hpp"
#include "cluster/station.hpp"
#include "engine/wire.hpp"

namespace coevo::cluster {

Exchange::Exchange(Link& link) : link_(link), listener_([this] { listen(); }) {}

Exchange::~Exchange() {
    closing_ = true;
    listener_.join();
}

std::future<Delivery> Exchange::place(int rank, Order order) {
    // Numbers outlive an exchange, whose last deliveries may reach the next one.
    static std::atomic<std::uint64_t> placed = 0;
    order.number = ++placed;
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    std::future<Delivery> delivery = open_[order.number].get_future();
    lock.unlock();
    link_.send(rank, build_identity() + wire::encode(order));
    return delivery;
}

void Exchange::listen() {
    try {
        while (!closing_) {
            if (const std::optional<Frame> frame = link_.receive()) hand_over(*frame);
            throw_if_interrupted();
        }
    } catch (const std::exception&) {
        const std::lock_guard lock(mutex_);
        failure_ = std::current_exception();
        for (auto& [number, promise] : open_) promise.set_exception(failure_);
        open_.clear();
    }
}

void Exchange::hand_over(const Frame& frame) {
    if (frame.peer == Frame::lost) throw OutsideError(frame.body);
    auto delivery = wire::decode<Delivery>(frame.body);
    const std::lock_guard lock(mutex_);
    if (auto order = open_.extract(delivery.number)) order.mapped().set_value(std::move(delivery));
}

}  // namespace coevo::cluster
