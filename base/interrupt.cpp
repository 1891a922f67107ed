#include "base/interrupt.hpp"

#include <atomic>
#include <csignal>

#include "base/errors.hpp"

namespace coevo {
namespace {

std::atomic<bool> stop_requested{false};

}  // namespace

void catch_interrupts() {
    struct sigaction action{};
    action.sa_handler = [](int) { stop_requested = true; };
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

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
