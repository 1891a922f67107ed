#include "bench/toolchain/stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <coevo/runtime.hpp>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "base/errors.hpp"
#include "env/problems.hpp"

namespace coevo::bench {
namespace {

Cost now() {
    timespec time{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return {1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec),
            static_cast<double>(coevo_meter.used)};
}

/// The least of many, because one that was interrupted would take too much off a call's time.
double cost_of_reading() {
    double least = HUGE_VAL;
    for (int round = 0; round < 20; ++round) {
        const Cost earlier = now();
        least = std::min(least, now().nanoseconds - earlier.nanoseconds);
    }
    return least;
}

class Stopwatch final : public TrajectoryHost {
public:
    explicit Stopwatch(int component) : component_(component) {}

    Cost total;
    Solution best;

    TrajectoryCounters& counters() override { return counters_; }
    void improved(std::string_view solution, double /*objective*/) override { best = solution; }
    void infeasible(int /*component*/, std::string_view reason) override { abort(false, reason); }
    bool cancelled() override { return false; }

    void abort(bool /*overrun*/, std::string_view reason) override {
        std::fprintf(stderr, "an operator failed: %s\n", std::string(reason).c_str());
        std::exit(1);
    }

    void call_began(int component) override {
        timing_ = component == component_;
        began_ = now();
    }

    void call_ended() override {
        if (!timing_) return;
        const Cost ended = now();
        total.nanoseconds += ended.nanoseconds - began_.nanoseconds - reading_;
        total.units += ended.units - began_.units;
    }

private:
    int component_;
    bool timing_ = false;
    double reading_ = cost_of_reading();
    Cost began_;
    TrajectoryCounters counters_;
};

}  // namespace

Cost measure_calls(const Problem& problem, const Instance& instance, const Solution& start,
                   const std::vector<void*>& operators, int component, const Budget& budget) {
    Stopwatch host(component);
    builtin_trajectory(problem.spec().name)({instance.encode(), start, 1, budget, {}, operators},
                                            host);
    return host.total;
}

Solution start_solution(const Problem& problem, const Instance& instance) {
    Stopwatch host(0);
    const Budget budget{.work = work_per_second / 10};
    builtin_trajectory(problem.spec().name)({instance.encode(), {}, 1, budget, {}, {}}, host);
    return host.best;
}

std::string output_of(const std::string& command) {
    std::FILE* const pipe = ::popen(command.c_str(), "r");
    if (pipe == nullptr) throw OutsideError("cannot start: " + command);
    std::string output;
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) output += static_cast<char>(letter);
    if (::pclose(pipe) != 0) throw OutsideError("failed: " + command + "\n" + output);
    return output;
}

}  // namespace coevo::bench
