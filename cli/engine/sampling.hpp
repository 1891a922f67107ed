#pragma once

#include "cli/engine/link_cache.hpp"
#include "cli/engine/protocol.hpp"
#include "cli/engine/record.hpp"

namespace coevo::cli {

/// In a worker: runs the trajectory in a confined child, which a timer interrupts to see where its
/// operators are. The child publishes a vector of StackSample in place of solutions.
RunReply sample_confined(const RunRequest& request, LinkCache& links, Record& record);

}  // namespace coevo::cli
