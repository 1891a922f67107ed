#pragma once

#include "base/log.hpp"
#include "base/stop.hpp"

namespace coevo {

/// What to do while another program holds run.db. With a log to say so, the wait lasts as long as
/// it takes; without one, it ends in an OutsideError after a minute. A stop throws Interrupted.
struct LockWait {
    Log* log = nullptr;
    StopToken stop;
};

}  // namespace coevo
