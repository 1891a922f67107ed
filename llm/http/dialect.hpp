#pragma once

#include <string>

#include "llm/http/provider.hpp"
#include "llm/http/response.hpp"

namespace coevo::llm {

/// How the end of a prompt's fixed part is marked, for providers that cache only up to a mark.
enum class CacheMark { none, cache_control, breakpoint };

/// The form of request that one server takes for one model. "Compatible" servers differ in these
/// details and do not announce them, so a writer starts from a guess and learns from refusals.
struct Dialect {
    Protocol protocol = Protocol::chat;
    std::string limit_field;     ///< The JSON name of `limit`.
    int limit = 0;               ///< Most output tokens; 0 sends none.
    bool limit_renamed = false;  ///< The other usual name has been refused.
    bool stream = true;
    bool stream_options = true;
    bool temperature = true;  ///< Whether model.temperature is passed on.
    CacheMark cache_mark = CacheMark::none;
    /// Compatible servers speak this version, and later ones have no temperature.
    std::string anthropic_version = "2023-06-01";

    bool operator==(const Dialect&) const = default;
};

Dialect guess_dialect(const Endpoint& endpoint, const ModelSettings& settings);

/// Changes the dialect so as to avoid the error, and says how; empty when it cannot. No change is
/// ever undone, so a series of refusals ends.
std::string adapt_dialect(Dialect& dialect, const ServiceError& error,
                          const ModelSettings& settings);

}  // namespace coevo::llm
