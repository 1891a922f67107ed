#pragma once

#include <cstdint>

// prompt: off
#include "base/splitmix.hpp"
// prompt: on

/// Marks what operators may call in the host program. Nothing else is visible to them.
#define COEVO_API __attribute__((visibility("default")))

extern "C" {

/// The work meter. The compiler adds to `used` in every loop and recursion of an operator, and
/// then calls coevo_meter_alarm() if used >= alarm.
struct CoevoMeter {
    std::int64_t used;
    std::int64_t alarm;
    std::int64_t poll;          // Below this, should_stop() is false without a closer look.
    std::int64_t moves_tested;  // Counted by the kernels' move tests.
};
COEVO_API extern CoevoMeter coevo_meter;

COEVO_API void coevo_meter_alarm();
COEVO_API bool coevo_share_spent();
COEVO_API double coevo_progress();
/// The seed of the running trajectory, which also answers rand() and random_device.
COEVO_API std::uint64_t coevo_seed();
/// Ends the trajectory with a fault: "`what` is `value`, outside `low`..`high`".
[[noreturn]] COEVO_API void coevo_out_of_range(const char* what, long value, long low, long high);
/// Ends the trajectory with a fault that says `message`.
[[noreturn]] COEVO_API void coevo_misuse(const char* message);
}

namespace coevo {

/// Kernels charge their own work: about one unit a nanosecond.
inline void charge(std::int64_t units) {
    coevo_meter.used += units;
}

inline bool share_spent() {
    return coevo_meter.used >= coevo_meter.poll && coevo_share_spent();
}

/// Faults unless low <= value <= high.
inline void check_range(const char* what, long value, long low, long high) {
    if (value < low || value > high) coevo_out_of_range(what, value, low, high);
}

/// A seeded UniformRandomBitGenerator (SplitMix64).
class Rng {
public:
    using result_type = std::uint64_t;

    explicit Rng(std::uint64_t seed = 0) : state_(seed) {}
    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    result_type operator()() { return splitmix64(state_); }
    /// Uniform on 0..n-1; 0 when n < 1.
    int below(int n) {
        if (n < 1) return 0;
        return static_cast<int>((((*this)() >> 32) * static_cast<std::uint64_t>(n)) >> 32);
    }
    /// Uniform on [0, 1).
    double uniform() { return unit_interval((*this)()); }

private:
    std::uint64_t state_;
};

/// What every problem's FastEnv offers.
class SearchEnv {
public:
    /// The trajectory's random numbers: rng.below(n), rng.uniform(), or pass it to std::shuffle.
    Rng rng;
    /// True once this call's share of the budget is spent. Cheap: test it in every search loop.
    bool should_stop() const { return share_spent(); }
    /// How far the whole trajectory has come, 0..1.
    double progress() const { return coevo_progress(); }
};

}  // namespace coevo
