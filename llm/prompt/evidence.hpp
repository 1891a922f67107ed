#pragma once

#include "core/writer.hpp"

namespace coevo::llm {

/// The request with no more evidence and failed ideas than fit into `tokens`. The parents, the
/// course, the failed ideas, the partners and the contrast take turns, so each keeps its first and
/// most important lines.
WriteRequest within_budget(WriteRequest request, int tokens);

}  // namespace coevo::llm
