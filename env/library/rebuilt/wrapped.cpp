#include <cxxabi.h>

#include <algorithm>
#include <coevo/runtime.hpp>

#include "env/pacer.hpp"

// What an ordinary compiler's build of the search needs in place of the JIT's changes to the code.
// The linker's --wrap=NAME sends calls of NAME to __wrap_NAME.
extern "C" {

/// Operators add nothing to the meter here, so it cannot tell should_stop() when to look at the
/// clock. Every test comes here instead, and the meter is made to follow the time.
bool __wrap_coevo_share_spent() {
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

/// A thread_local object ends with its copy of the search, which could else not be unloaded.
int __wrap___cxa_thread_atexit(void (*destroy)(void*), void* object, void* library) {
    return abi::__cxa_atexit(destroy, object, library);
}
}
