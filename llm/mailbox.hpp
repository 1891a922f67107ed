#pragma once

#include <filesystem>
#include <memory>

#include "base/log.hpp"
#include "core/problem.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// The `files:` responder: it writes N.prompt.md and waits, with no deadline, for N.reply.md.
/// A reply is taken once no process is writing it and it has stopped changing. One that does not
/// yet hold all that was asked for must first stay unchanged for `patience` seconds.
std::unique_ptr<Responder> make_mailbox(std::filesystem::path folder, ProblemSpec problem,
                                        double patience, Log& log);

}  // namespace coevo::llm
