#include "llm/http/dialect.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

// Anthropic's protocol requires a limit, and thinking counts against it. Its SDK refuses to wait
// for much more than the second figure without a stream.
constexpr int anthropic_streamed_limit = 64'000;
constexpr int anthropic_unstreamed_limit = 21'000;
constexpr const char* newer_anthropic_version = "2026-10-21";
constexpr int least_useful_limit = 4000;

/// The whole number that follows the first `lead`; 0 when there is none.
int number_after(std::string_view text, std::string_view lead) {
    int number = 0;
    if (const std::size_t at = text.find(lead); at != std::string_view::npos)
        std::from_chars(text.data() + at + lead.size(), end_of(text), number);
    return number;
}

/// GPT-5.6 and later. Azure spells GPT-3.5 as "gpt-35".
bool caches_at_breakpoints(const std::string& model) {
    const int major = number_after(model, "gpt-");
    return major != 35 &&
           std::pair(major, number_after(model, fmt::format("gpt-{}.", major))) >= std::pair(5, 6);
}

CacheMark guess_cache_mark(const Endpoint& endpoint) {
    const std::string model = lower(endpoint.model);
    const bool routed =
        endpoint.provider->name == "openrouter" || contains(endpoint.base, "openrouter");
    if (endpoint.protocol == Protocol::anthropic ||
        (routed && contains_any(model, {"claude", "qwen"})))
        return CacheMark::cache_control;
    return caches_at_breakpoints(model) ? CacheMark::breakpoint : CacheMark::none;
}

std::string guess_limit_field(const Endpoint& endpoint) {
    if (endpoint.protocol == Protocol::responses) return "max_output_tokens";
    const std::string_view provider = endpoint.provider->name;
    const bool modern = provider == "azure" || (provider == "openai" && endpoint.own_host);
    return modern ? "max_completion_tokens" : "max_tokens";
}

bool asks_for_responses(const std::string& said) {
    return contains_any(
        said, {"/responses", "responses api", "responses endpoint", "not a chat model",
               "operationnotsupported", "operation is unsupported", "chat/completions endpoint"});
}

bool says_unsupported(const std::string& said) {
    return contains_any(
        said, {"unsupported", "not support", "n't support", "unknown", "unrecogni", "unexpected",
               "deprecated", "not permitted", "not allowed", "only the default", "may only be",
               "only 1", "removed", "extra_forbidden"});
}

}  // namespace

Dialect guess_dialect(const Endpoint& endpoint, const ModelSettings& settings) {
    Dialect dialect{.protocol = endpoint.protocol,
                    .limit_field = settings.token_limit_field,
                    .limit = settings.max_output_tokens,
                    .stream = settings.stream};
    if (dialect.limit_field.empty()) dialect.limit_field = guess_limit_field(endpoint);
    if (dialect.limit == 0 && dialect.protocol == Protocol::anthropic)
        dialect.limit = dialect.stream ? anthropic_streamed_limit : anthropic_unstreamed_limit;
    if (settings.cache) dialect.cache_mark = guess_cache_mark(endpoint);
    return dialect;
}

std::string adapt_dialect(Dialect& dialect, const ServiceError& error,
                          const ModelSettings& settings) {
    const std::string said = lower(error.message + " " + error.labels + " " + error.parameter);
    const bool chat = dialect.protocol == Protocol::chat;
    if (chat && settings.api.empty() && asks_for_responses(said)) {
        dialect.protocol = Protocol::responses;
        dialect.limit_field = "max_output_tokens";
        return "using the Responses API";
    }
    if (dialect.protocol == Protocol::anthropic &&
        dialect.anthropic_version != newer_anthropic_version &&
        contains_any(said, {"anthropic-version", dialect.anthropic_version})) {
        dialect.anthropic_version = newer_anthropic_version;
        return "using API version " + dialect.anthropic_version;
    }
    if (chat && dialect.stream && dialect.stream_options &&
        contains_any(said, {"stream_options", "include_usage"})) {
        dialect.stream_options = false;
        return "leaving out stream_options, so tokens may be estimated";
    }
    if (dialect.stream && (error.parameter == "stream" ||
                           contains_any(said, {"verified to stream", "not support streaming",
                                               "streaming is not supported"}))) {
        dialect.stream = false;
        return "asking without a stream";
    }
    if (dialect.cache_mark != CacheMark::none &&
        contains_any(said, {"cache_control", "prompt_cache"})) {
        dialect.cache_mark = CacheMark::none;
        return "leaving out the cache mark";
    }
    if (dialect.temperature && settings.temperature && contains(said, "temperature") &&
        says_unsupported(said)) {
        dialect.temperature = false;
        return "leaving out model.temperature for this model (--set temperature= unsets it)";
    }
    if (dialect.limit == 0 || !contains(said, dialect.limit_field)) return "";
    if (chat && settings.token_limit_field.empty() && !dialect.limit_renamed &&
        says_unsupported(said)) {
        dialect.limit_renamed = true;
        dialect.limit_field =
            dialect.limit_field == "max_tokens" ? "max_completion_tokens" : "max_tokens";
        return "sending the token limit as " + dialect.limit_field;
    }
    if (settings.max_output_tokens == 0 && dialect.limit > least_useful_limit &&
        !contains(said, "budget_tokens")) {
        const int named = number_after(said, fmt::format(": {} > ", dialect.limit));
        dialect.limit = named > 0 && named < dialect.limit ? named : dialect.limit / 2;
        return fmt::format("asking for at most {} tokens", dialect.limit);
    }
    return "";
}

}  // namespace coevo::llm
