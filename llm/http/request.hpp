#pragma once

#include "llm/http/dialect.hpp"
#include "llm/http/transport.hpp"

namespace coevo::llm {

/// Throws InputError unless model.extra_body is empty or a JSON object.
void check_extra_body(const ModelSettings& settings);

/// The request for a prompt. tests/llm/sdk compares it with what the providers' SDKs send.
HttpRequest make_request(const Endpoint& endpoint, const Dialect& dialect,
                         const ModelSettings& settings, const Prompt& prompt);

}  // namespace coevo::llm
