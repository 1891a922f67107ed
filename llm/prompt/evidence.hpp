#pragma once

#include "core/writer.hpp"

namespace coevo::llm {

/// The request with no more evidence and failed ideas than fit into `tokens`. The parents, the
/// failed ideas and the partners take turns, so each keeps its first and most important lines.
WriteRequest within_budget(WriteRequest request, int tokens);

}  // namespace coevo::llm
