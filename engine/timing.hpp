#pragma once

#include "engine/link_cache.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"

namespace coevo::engine {

/// In a worker: runs the trajectory in a confined child, where Google Benchmark times the calls
/// that the request names. The child publishes a Timing in place of solutions.
RunReply time_confined(const TimingRequest& request, LinkCache& links, Record& record);

}  // namespace coevo::engine
