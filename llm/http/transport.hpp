#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model_settings.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

struct HttpRequest {
    std::string url;
    std::vector<std::string> headers;  ///< "Name: value"
    std::string body;
};

struct Transfer {
    int status = 0;                              ///< 0 when no response came.
    std::map<std::string, std::string> headers;  ///< By name in lower case.
    std::optional<Failure> failure;              ///< Of the connection, or a deadline.
    bool fell_silent = false;                    ///< That deadline was model.idle_seconds.

    /// Empty when it is absent.
    std::string header(const std::string& name) const;
};

/// One POST, within the deadlines of `settings`. Redirects are not followed, so a key goes nowhere
/// else. `take` gets the body as it arrives, and returns false when it wants no more.
/// Throws Interrupted.
Transfer post(const HttpRequest& request, const ModelSettings& settings, const StopToken& stop,
              const std::function<bool(std::string_view)>& take);

/// Seconds from now until an HTTP date; nothing when the text is no date.
std::optional<double> seconds_until(const std::string& date);

}  // namespace coevo::llm
