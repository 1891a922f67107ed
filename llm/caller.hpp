#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>

#include "llm/responder.hpp"
#include "llm/writers.hpp"

namespace coevo::llm {

/// Gets replies from a responder: it limits the requests in flight, tries again after passing
/// failures, removes keys, and counts the tokens and cost of all attempts. Once it has failed for
/// good, so does every call that is waiting or comes later.
class Caller {
public:
    Caller(std::string name, std::unique_ptr<Responder> responder, ModelSettings settings,
           Notify notify);

    const std::string& name() const { return name_; }

    /// Throws OutsideError and Interrupted.
    Reply call(const Prompt& prompt, const WriteRequest& request);

private:
    class Slot;

    /// Waits a moment. Throws once the run is interrupted or another call has failed for good.
    void doze(std::unique_lock<std::mutex>& lock, double seconds);
    void wait_to_retry(const Failure& failure, int attempt, std::uint64_t seed);
    [[noreturn]] void give_up(const std::string& message);
    void add_usage(const Prompt& prompt, const Outcome& outcome, Usage& total) const;
    void note_success(const Prompt& prompt, const Usage& usage);

    std::string name_;
    std::unique_ptr<Responder> responder_;
    ModelSettings settings_;
    Notify notify_;

    std::mutex mutex_;
    std::condition_variable changed_;
    int in_flight_ = 0;
    bool has_worked_ = false;
    std::string lasting_failure_;
};

}  // namespace coevo::llm
