#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>

#include "base/log.hpp"
#include "core/model_settings.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// Gets replies from a responder: it limits the requests in flight, tries again after passing
/// failures, removes keys, and counts the tokens and cost of all attempts. Once it has failed for
/// good, so does every call that is waiting or comes later.
class Caller {
public:
    Caller(std::string name, std::unique_ptr<Responder> responder, ModelSettings settings,
           Log& log);

    const std::string& name() const { return name_; }
    const Responder& responder() const { return *responder_; }

    /// A prompt that is refused gives a reply that says so. Throws OutsideError and Interrupted.
    Reply call(const Prompt& prompt, const WriteRequest& request);
    /// For a test of the connection: one attempt, of which any failure throws OutsideError.
    Reply call_once(const Prompt& prompt, const StopToken& stop);

private:
    class Slot;

    Exchange attempt_in_turn(const Prompt& prompt, const WriteRequest& request);
    /// Attempts until one gives a reply or a failure that another attempt would not mend.
    Exchange persist(const Prompt& prompt, const WriteRequest& request, Usage& usage);
    /// Returns only when the failure is this prompt's own, so that others may still be sent.
    void blame_prompt(const Failure& failure, const Prompt& prompt, const WriteRequest& request,
                      Usage& usage);
    void wait_to_retry(const Failure& failure, int attempt, int retries,
                       const WriteRequest& request);
    void note_reply(bool cut_off);
    bool has_worked();
    int most_in_flight() const;
    /// Waits a moment. Throws once the run is stopped or another call has failed for good.
    void doze(std::unique_lock<std::mutex>& lock, double seconds, const StopToken& stop);
    [[noreturn]] void give_up(const std::string& message);
    void add_usage(const Prompt& prompt, const Exchange& exchange, Usage& total) const;

    std::string name_;
    std::unique_ptr<Responder> responder_;
    ModelSettings settings_;
    Log& log_;

    std::timed_mutex local_turn_;
    std::mutex mutex_;
    std::condition_variable changed_;
    int in_flight_ = 0;
    bool has_worked_ = false;       ///< A reply has arrived, if only a cut-off one.
    bool has_whole_reply_ = false;  ///< One that was not cut off has.
    int cut_off_in_a_row_ = 0;
    std::string lasting_failure_;
};

}  // namespace coevo::llm
