#pragma once

#include "core/writer.hpp"

namespace coevo::llm {

/// Moves reasoning that a model has marked within its text to `reply.reasoning`: what lies between
/// two marks, before a closing mark whose opening one was part of the prompt, or after an opening
/// mark that is never closed. In the last case a reply with nothing else is cut off.
void separate_reasoning(Reply& reply);

}  // namespace coevo::llm
