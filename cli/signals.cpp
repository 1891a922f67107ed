#include "cli/signals.hpp"

#include <csignal>

namespace coevo::cli {
namespace {

/// Never freed: a signal may arrive while the program ends.
const StopSource* source = nullptr;

}  // namespace

StopToken stop_on_signals() {
    if (source == nullptr) source = new StopSource();
    struct sigaction action{};
    action.sa_handler = [](int) { source->request(); };
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
    struct sigaction hang_up{};
    sigaction(SIGHUP, nullptr, &hang_up);
    if (hang_up.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return source->token();
}

}  // namespace coevo::cli
