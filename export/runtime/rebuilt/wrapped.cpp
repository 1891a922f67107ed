#include <algorithm>
#include <coevo/runtime.hpp>

#include "env/pacer.hpp"

/// An ordinary compiler's operators add nothing to the meter, so it cannot tell should_stop() when
/// to look at the clock. The linker's --wrap sends every test here, and the meter follows the time.
extern "C" bool __wrap_coevo_share_spent() {
    constexpr unsigned long long cycles_between_looks = 50'000;
    constexpr std::int64_t asked = -1;  // Any other value is the pacer's, from a new share.
    static unsigned long long last_look = 0;
    coevo::Pacer* const pacer = coevo::Pacer::current();
    if (pacer == nullptr) return false;
    const unsigned long long cycles = __builtin_ia32_rdtsc() - last_look;
    if (coevo_meter.poll == asked && cycles < cycles_between_looks) return false;
    last_look += cycles;
    coevo::charge(static_cast<std::int64_t>(std::min(cycles, 100 * cycles_between_looks) / 4));
    const bool spent = pacer->share_spent();
    coevo_meter.poll = spent ? 0 : asked;
    return spent;
}
