#include "engine/timing.hpp"

#include <benchmark/benchmark.h>

#include <coevo/runtime.hpp>

#include "base/codec.hpp"
#include "engine/linked_team.hpp"

namespace coevo::engine {
namespace {

/// Lets the benchmark's clocks run only while the subject does, and counts what it achieves.
class TimingHost : public RecordingHost {
public:
    TimingHost(Record& record, const TimingRequest& request)
        : RecordingHost(record), request_(request) {}

    Timing timing;

    void measure(const LinkedTeam& team, benchmark::State& state) {
        state_ = &state;
        while (state.KeepRunningBatch(request_.window.length)) {
            state.PauseTiming();
            team.run(team.call(), *this);
            if (phase_ == Phase::inside) close_window();
            state.ResumeTiming();
        }
    }

    void call_began(int component) override {
        const std::int64_t iteration = counters().iterations;
        if (phase_ == Phase::before && request_.window.holds(iteration)) open_window();
        if (phase_ == Phase::inside && !request_.window.holds(iteration)) close_window();
        if (phase_ == Phase::inside && component == request_.subject) resume();
    }
    void call_ended() override {
        if (request_.subject != whole_team) pause();
    }
    void improved(std::string_view /*solution*/, double /*objective*/) override {}
    bool cancelled() override { return phase_ == Phase::after; }

private:
    enum class Phase { before, inside, after };

    void open_window() {
        phase_ = Phase::inside;
        add_outcomes(-1);
        if (request_.subject == whole_team) resume();
    }

    void close_window() {
        pause();
        phase_ = Phase::after;
        add_outcomes(1);
    }

    void add_outcomes(int sign) {
        for (int component = 0; component < max_components; ++component) {
            if (request_.subject != whole_team && request_.subject != component) continue;
            const OperatorCounters& so_far = counters().operators[component];
            timing.improving += sign * static_cast<double>(so_far.accepted);
            timing.gain += sign * (so_far.direct_gain + so_far.suggested_gain);
        }
    }

    void resume() {
        running_ = true;
        meter_ = coevo_meter;
        state_->ResumeTiming();
    }

    void pause() {
        if (!std::exchange(running_, false)) return;
        state_->PauseTiming();
        timing.work += static_cast<double>(coevo_meter.used - meter_.used);
        timing.moves += static_cast<double>(coevo_meter.moves_tested - meter_.moves_tested);
    }

    const TimingRequest& request_;
    benchmark::State* state_ = nullptr;
    Phase phase_ = Phase::before;
    bool running_ = false;
    CoevoMeter meter_{};
};

class TimingReporter : public benchmark::BenchmarkReporter {
public:
    explicit TimingReporter(Timing& timing) : timing_(timing) {}

    bool ReportContext(const Context& /*context*/) override { return true; }
    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            timing_.real_seconds += run.real_accumulated_time;
            timing_.cpu_seconds += run.cpu_accumulated_time;
        }
    }

private:
    Timing& timing_;
};

void run_benchmark(const LinkedTeam& team, TimingHost& host) {
    benchmark::RegisterBenchmark("subject", [&](benchmark::State& state) {
        host.measure(team, state);
    })->Iterations(1);
    TimingReporter reporter(host.timing);
    benchmark::RunSpecifiedBenchmarks(&reporter);
}

}  // namespace

RunReply time_confined(const TimingRequest& request, LinkCache& links, Record& record) {
    // The library reads files to describe the machine, once, and a confined child could not.
    const benchmark::BenchmarkReporter::Context described;
    TimingHost host(record, request);
    return run_in_child(request.run, links, host, [&](const LinkedTeam& team) {
        run_benchmark(team, host);
        record.solutions().publish(codec::encode(host.timing));
    });
}

}  // namespace coevo::engine
