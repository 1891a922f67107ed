#include "llm/http/request.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using nlohmann::json;

json extra_body(const ModelSettings& settings) {
    if (trim(settings.extra_body).empty()) return json::object();
    return json::parse(settings.extra_body, nullptr, false);
}

std::vector<std::string> headers(const Endpoint& endpoint, const Dialect& dialect) {
    std::vector<std::string> lines{"Content-Type: application/json", "Expect:"};
    if (endpoint.protocol == Protocol::anthropic)
        lines.push_back("anthropic-version: " + dialect.anthropic_version);
    if (!endpoint.key.empty()) lines.push_back(endpoint.provider->key_header + endpoint.key);
    return lines;
}

/// A plain string where that will do, since some servers take nothing else.
json fixed_part(const Dialect& dialect, const std::string& text) {
    if (dialect.cache_mark == CacheMark::none && dialect.protocol != Protocol::anthropic)
        return text;
    json block{{"type", dialect.protocol == Protocol::responses ? "input_text" : "text"},
               {"text", text}};
    if (dialect.cache_mark == CacheMark::cache_control)
        block["cache_control"]["type"] = "ephemeral";
    if (dialect.cache_mark == CacheMark::breakpoint)
        block["prompt_cache_breakpoint"]["mode"] = "explicit";
    return json::array({block});
}

json body(const Endpoint& endpoint, const Dialect& dialect, const Prompt& prompt) {
    json request{{"model", endpoint.model}, {"stream", dialect.stream}};
    const json system{{"role", "system"}, {"content", fixed_part(dialect, prompt.fixed)}};
    const json user{{"role", "user"}, {"content", prompt.task}};
    switch (dialect.protocol) {
        case Protocol::chat:
            request["messages"] = json::array({system, user});
            if (dialect.stream && dialect.stream_options)
                request["stream_options"]["include_usage"] = true;
            break;
        case Protocol::responses:
            request["input"] = json::array({system, user});
            request["store"] = false;  // This API keeps conversations unless told not to.
            break;
        case Protocol::anthropic:
            request["system"] = system["content"];
            request["messages"] = json::array({user});
            break;
    }
    // The implicit breakpoint would write each task to the cache, at a surcharge, never to be read.
    if (dialect.cache_mark == CacheMark::breakpoint)
        request["prompt_cache_options"]["mode"] = "explicit";
    if (dialect.limit > 0) request[dialect.limit_field] = dialect.limit;
    return request;
}

}  // namespace

void check_extra_body(const ModelSettings& settings) {
    if (!extra_body(settings).is_object())
        throw InputError(
            R"(model.extra_body must be a JSON object, such as {"reasoning_effort": "low"})");
}

HttpRequest make_request(const Endpoint& endpoint, const Dialect& dialect,
                         const ModelSettings& settings, const Prompt& prompt) {
    json request = body(endpoint, dialect, prompt);
    if (settings.temperature && dialect.temperature) request["temperature"] = *settings.temperature;
    request.merge_patch(extra_body(settings));
    if (dialect.protocol == Protocol::responses && request.contains("reasoning_effort")) {
        request["reasoning"]["effort"] = request["reasoning_effort"];
        request.erase("reasoning_effort");
    }
    return {endpoint.url(dialect.protocol), headers(endpoint, dialect),
            request.dump(-1, ' ', false, json::error_handler_t::replace)};
}

}  // namespace coevo::llm
