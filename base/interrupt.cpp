#include "base/interrupt.hpp"

#include <atomic>

#include "base/errors.hpp"

namespace coevo {
namespace {

std::atomic<bool> stop_requested{false};

}  // namespace

bool interrupt_requested() {
    return stop_requested;
}

void throw_if_interrupted() {
    if (stop_requested) throw Interrupted("interrupted");
}

void set_interrupt(bool requested) {
    stop_requested = requested;
}

}  // namespace coevo
