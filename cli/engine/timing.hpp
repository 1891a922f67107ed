#pragma once

#include "cli/engine/link_cache.hpp"
#include "cli/engine/protocol.hpp"
#include "cli/engine/record.hpp"

namespace coevo::cli {

/// In a worker: runs the trajectory in a confined child, where Google Benchmark times the calls
/// that the request names. The child publishes a Timing in place of solutions.
RunReply time_confined(const TimingRequest& request, LinkCache& links, Record& record);

}  // namespace coevo::cli
