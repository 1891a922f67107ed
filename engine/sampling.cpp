#include "engine/sampling.hpp"

#include <execinfo.h>
#include <sys/time.h>
#include <ucontext.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>

#include "base/codec.hpp"
#include "base/machine_failure.hpp"
#include "engine/linked_team.hpp"

namespace coevo::engine {
namespace {

constexpr std::int64_t wanted_samples = 10'000;
constexpr std::int64_t least_period_microseconds = 100;

class SamplingHost : public RecordingHost {
public:
    SamplingHost(Record& record, const RunRequest& request)
        : RecordingHost(record), request_(request) {}

    /// Before the child is confined, as it could no longer set a timer.
    void start(const LinkedTeam& team) {
        operators_ = team.call().operators;
        samples_.reserve(10 * wanted_samples);
        // The first walk loads and indexes the unwinding tables, which a signal handler must not.
        std::array<void*, 4> frames{};
        backtrace(frames.data(), frames.size());

        static SamplingHost* host = nullptr;
        host = this;
        struct sigaction action{};
        action.sa_sigaction = [](int, siginfo_t*, void* context) {
            host->sample(static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP]);
        };
        action.sa_flags = SA_SIGINFO | SA_RESTART;
        require(sigaction(SIGALRM, &action, nullptr), "sigaction");
        const std::int64_t period = std::clamp<std::int64_t>(
            request_.budget.work / 1000 / wanted_samples, least_period_microseconds, 500'000);
        const itimerval timer{{0, period}, {0, period}};
        require(setitimer(ITIMER_REAL, &timer, nullptr), "setitimer");
    }

    const std::vector<StackSample>& samples() const { return samples_; }

    void call_began(int component) override { running_ = component; }
    void call_ended() override { running_ = -1; }
    void improved(std::string_view /*solution*/, double /*objective*/) override {}

private:
    void sample(std::intptr_t interrupted) {
        // The unwinder holds a lock while an exception is on its way.
        if (running_ < 0 || samples_.size() == samples_.capacity() ||
            std::uncaught_exceptions() > 0)
            return;
        StackSample sample{counters().iterations, running_};
        const auto entry = reinterpret_cast<std::intptr_t>(operators_[sample.component]);
        const std::intptr_t reach = std::ssize(request_.operators[sample.component]);
        std::array<void*, 48> frames{};
        const int depth = backtrace(frames.data(), frames.size());
        for (void* frame : std::span(frames).first(depth)) {
            const auto address = reinterpret_cast<std::intptr_t>(frame);
            // All but the interrupted address lie just behind a call.
            const std::intptr_t offset = address - entry - (address == interrupted ? 0 : 1);
            if (std::abs(offset) < reach && sample.depth < std::ssize(sample.offsets))
                sample.offsets[sample.depth++] = static_cast<std::int32_t>(offset);
        }
        samples_.push_back(sample);
    }

    const RunRequest& request_;
    std::span<void* const> operators_;
    std::atomic<int> running_ = -1;
    std::vector<StackSample> samples_;
};

}  // namespace

RunReply sample_confined(const RunRequest& request, LinkCache& links, Record& record) {
    SamplingHost host(record, request);
    const auto search = [&](const LinkedTeam& team) {
        team.run(team.call(), host);
        record.solutions().publish(codec::encode(host.samples()));
    };
    return run_in_child(request, links, host, search, std::bind_front(&SamplingHost::start, &host));
}

}  // namespace coevo::engine
