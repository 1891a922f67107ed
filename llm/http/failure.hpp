#pragma once

#include "llm/http/provider.hpp"
#include "llm/http/response.hpp"
#include "llm/http/transport.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// The error that the body holds, or else its beginning as one.
ServiceError error_of(const Response& response);

/// The HTTP status or, for an error under HTTP 200, the one that it would have had; 0 when that
/// error does not say.
int effective_status(const Transfer& transfer, const Response& response);

/// Whether an exchange gave a reply and, if not, what to do: the retry table of docs/models.md.
Exchange judge(const Endpoint& endpoint, const Transfer& transfer, Response response);

}  // namespace coevo::llm
