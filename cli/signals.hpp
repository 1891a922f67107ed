#pragma once

#include "base/stop.hpp"

namespace coevo::cli {

/// A token that SIGINT, SIGTERM and SIGHUP stop. SIGHUP stays ignored where it was, as under nohup.
/// SIGPIPE and SIGXFSZ are ignored from now on, so that the write that fails says why.
StopToken stop_on_signals();

}  // namespace coevo::cli
