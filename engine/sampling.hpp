#pragma once

#include "engine/link_cache.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"

namespace coevo::engine {

/// In a worker: runs the trajectory in a confined child, which a timer interrupts to see where its
/// operators are. The child publishes a vector of StackSample in place of solutions.
RunReply sample_confined(const RunRequest& request, LinkCache& links, Record& record);

}  // namespace coevo::engine
