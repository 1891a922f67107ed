#include "cluster/exchange.hpp"

#include "base/codec.hpp"
#include "cluster/rank_server.hpp"

namespace coevo::cluster {

Exchange::Exchange(Link& link) : link_(link), listener_([this] { listen(); }) {}

Exchange::~Exchange() {
    closing_ = true;
    listener_.join();
}

Exchange::Pending Exchange::place(int rank, Request request) {
    // Numbers outlive an exchange, whose last responses may reach the next one.
    static std::atomic<std::uint64_t> placed = 0;
    request.number = ++placed;
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    std::future<Response> response = open_[request.number].get_future();
    lock.unlock();
    send(rank, request);
    return {rank, request.number, std::move(response)};
}

Response Exchange::await(Pending pending, const StopToken& stop) {
    while (pending.response.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
        if (!stop.requested()) continue;
        send(pending.rank, {.number = pending.number, .work = Request::Work::cancel});
        stop.throw_if_requested();
    }
    Response response = pending.response.get();
    rethrow_failure(response, pending.rank);
    return response;
}

void Exchange::send(int rank, const Request& request) {
    link_.send(rank, build_identity() + codec::encode(request));
}

void Exchange::listen() {
    try {
        while (!closing_)
            if (const std::optional<Frame> frame = link_.receive()) hand_over(*frame);
    } catch (const std::exception&) {
        const std::lock_guard lock(mutex_);
        failure_ = std::current_exception();
        for (auto& [number, promise] : open_) promise.set_exception(failure_);
        open_.clear();
    }
}

void Exchange::hand_over(const Frame& frame) {
    if (frame.peer == Frame::lost) throw OutsideError(frame.body);
    auto response = codec::decode<Response>(frame.body);
    const std::lock_guard lock(mutex_);
    if (auto request = open_.extract(response.number))
        request.mapped().set_value(std::move(response));
}

}  // namespace coevo::cluster
