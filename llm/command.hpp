#pragma once

#include <memory>
#include <string>

#include "llm/responder.hpp"

namespace coevo::llm {

/// Runs a shell command for each prompt, which it gets on standard input. Its standard output is
/// the reply. After `seconds`, or on an interrupt, it is killed with all that it started.
std::unique_ptr<Responder> make_command(std::string command, double seconds);

}  // namespace coevo::llm
