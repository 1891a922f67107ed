#pragma once

#include "llm/http/provider.hpp"
#include "llm/http/response.hpp"
#include "llm/http/transport.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// Whether an exchange gave a reply and, if not, what to do: the retry table of docs/models.md.
Outcome judge(const Endpoint& endpoint, const Transfer& transfer, Response response);

}  // namespace coevo::llm
