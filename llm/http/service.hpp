#pragma once

#include <memory>

#include "base/log.hpp"
#include "llm/http/provider.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// A model behind HTTP. Throws InputError for a bad extra_body or ca_file.
std::unique_ptr<Responder> make_service(const Endpoint& endpoint, const ModelSettings& settings,
                                        Log& log);

}  // namespace coevo::llm
