#include "llm/http/failure.hpp"

#include <fmt/core.h>

#include <charconv>

#include "llm/lines.hpp"
#include "llm/markdown.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

/// The number that the text is, but for `unit` at its end.
std::optional<double> read_duration(std::string_view text, std::string_view unit = "") {
    if (text.ends_with(unit)) text.remove_suffix(unit.size());
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), end_of(text), value);
    if (error != std::errc() || end != end_of(text) || !(value >= 0)) return std::nullopt;
    return value;
}

std::optional<double> requested_wait(const Transfer& transfer, const ServiceError& error) {
    if (const auto wait = read_duration(transfer.header("retry-after-ms"))) return *wait / 1000;
    if (const auto wait = read_duration(transfer.header("retry-after"))) return wait;
    if (const auto wait = seconds_until(transfer.header("retry-after"))) return wait;
    return read_duration(error.retry_delay, "s");
}

bool is_out_of_credit(const Endpoint& endpoint, int status, const ServiceError& error) {
    // DashScope words its limit on tokens a minute exactly as OpenAI words an empty account.
    const bool throttled =
        contains(error.message, "token-limit") ||
        (endpoint.provider->name == "dashscope" && !contains(lower(error.message), "free"));
    // OpenRouter reserves credit for each request in flight, and releases it.
    if (contains(error.labels + error.details + error.message, "in_flight_budget")) return false;
    return status == 402 ||
           contains_any(lower(error.message),
                        {"credit balance is too low", "specified api usage limits"}) ||
           (contains(error.labels, "insufficient_quota") && !throttled) ||
           contains_any(error.labels, {"credit_balance_exhausted", "spend_limit_exceeded",
                                       "usage_limit_exceeded", "arrearage", "billing_error"}) ||
           contains(error.details, "enforced_spend_limit_reached") ||
           (contains(error.details, "QuotaFailure") && contains(error.details, "PerDay"));
}

bool is_moderation(int status, const ServiceError& error) {
    const std::string message = lower(error.message);
    return contains_any(error.labels, {"datainspectionfailed", "data_inspection_failed",
                                       "content_filter", "_policy", "invalid_prompt"}) ||
           contains(error.details, "ResponsibleAIPolicyViolation") ||
           ((status == 400 || status == 0) &&
            contains_any(message, {"content filter", "content exists risk", "usage policy",
                                   "content management policy", "inappropriate content"})) ||
           ((status == 400 || status == 403) && contains_any(message, {"moderation", "flagged"}));
}

bool is_too_long(int status, const std::string& said) {
    return status == 413 || contains_any(said, {"context", "too long", "maximum model length",
                                                "input length", "input token"});
}

/// Whether a request that was found invalid would be so with any prompt.
bool blames_a_setting(const ServiceError& error, const std::string& said) {
    const bool other_field =
        !error.parameter.empty() && !contains_any(error.parameter, {"messages", "input", "prompt"});
    return other_field ||
           contains_any(said, {"api key", "api_key", "max_tokens", "max_completion_tokens",
                               "max_output_tokens", "temperature", "model_not_found",
                               "invalid model", "not a valid model", "not exist", "unsupported_",
                               "unknown_parameter", "unrecognized request"});
}

/// The status that an error under HTTP 200 would have had; 0 when it does not say.
int implied_status(const ServiceError& error) {
    if (error.status != 0) return error.status;
    if (contains_any(error.labels, {"authentication", "invalid_api_key"})) return 401;
    if (contains(error.labels, "permission")) return 403;
    if (contains(error.labels, "not_found")) return 404;
    if (contains_any(error.labels, {"rate_limit", "slow_down", "throttling", "quota"})) return 429;
    if (contains_any(error.labels, {"invalid_request", "invalid_parameter"})) return 400;
    if (contains_any(error.labels, {"overloaded", "server_error", "api_error", "timeout"}))
        return 500;
    return 0;
}

std::string advice(const Endpoint& endpoint, const Transfer& transfer, int status,
                   const std::string& said) {
    if (status / 100 == 3)
        return "redirects are not followed; set --base-url to match " +
               quote_safely(transfer.header("location"));
    if (status == 407) return "the proxy wants a user name and password";
    if (status == 401 || status == 403 || contains_any(said, {"api key", "api_key"}))
        return fmt::format(
            "{} {}{}", endpoint.provider->key_variable,
            endpoint.key.empty() ? "is not set" : "must hold a key that may use this model there",
            endpoint.provider->name == "dashscope"
                ? " (a key serves one region, which --base-url chooses)"
                : "");
    if (is_too_long(status, said))
        return "the prompt needs a model or a server with a larger context (for llama.cpp, -c "
               "32768)";
    if (contains_any(said, {"max_tokens", "max_completion_tokens", "max_output_tokens"}))
        return "check model.max_output_tokens and model.token_limit_field";
    if (contains(said, "temperature"))
        return "change model.temperature, or unset it with --set temperature=";
    if (contains(said, "responses")) return "try --set model.api=responses";
    if (status == 404 && endpoint.provider->name == "azure")
        return fmt::format(
            "check the deployment's name, \"{}\", the resource's address and "
            "OPENAI_API_VERSION",
            endpoint.model);
    if (status == 404 || status == 405)
        return fmt::format(
            "check the model's name, \"{}\", and --base-url, which for most servers "
            "ends in /v1",
            endpoint.model);
    return fmt::format("check the model's name, \"{}\", and the [model] settings", endpoint.model);
}

Failure refusal(const Endpoint& endpoint, const Transfer& transfer, const Response& response) {
    const ServiceError error = error_of(response);
    const int status = effective_status(transfer, response);
    const std::string said =
        quote_safely(error.message + (error.labels.empty() ? "" : " (" + error.labels + ")"));
    const std::string message =
        fmt::format("HTTP {}{}{}", transfer.status, said.empty() ? "" : ": ", said);
    if (is_out_of_credit(endpoint, status, error))
        return {Failure::lasting, message + "; the account's credit or quota is spent"};
    if (is_moderation(status, error)) return {Failure::this_prompt, message};

    const std::string order = lower(transfer.header("x-should-retry"));
    const bool passing = status == 402 || status == 408 || status == 409 || status == 429 ||
                         (status >= 500 && status != 501);
    if (order == "true" || (order != "false" && (passing || status == 0)))
        return {status == 0 ? Failure::doubtful : Failure::passing, message,
                requested_wait(transfer, error)};
    if (passing) return {Failure::lasting, message + "; the server says not to try again"};
    const std::string words = lower(said);
    const bool invalid = status == 400 || status == 413 || status == 422;
    const bool maybe_prompt =
        invalid && (is_too_long(status, words) || !blames_a_setting(error, words));
    return {maybe_prompt ? Failure::prompt_or_setting : Failure::lasting,
            message + "; " + advice(endpoint, transfer, status, words)};
}

std::optional<Failure> find_failure(const Endpoint& endpoint, const Transfer& transfer,
                                    const Response& response) {
    if (transfer.status < 200 && transfer.failure) return transfer.failure;
    if (transfer.status / 100 != 2 || response.error) return refusal(endpoint, transfer, response);
    if (response.oversized) return std::nullopt;
    const std::string& reason = response.finish_reason;
    if (is_one_of(reason, {"error", "failed", "cancelled", "queued", "in_progress", "aborted",
                           "abort", "insufficient_system_resource"}))
        return Failure{Failure::passing, "the server abandoned the reply (" + reason + ")"};
    if (contains_any(reason, {"content_filter", "refusal", "safety", "recitation", "prohibited"}))
        return Failure{Failure::this_prompt, "the model declined to answer (" + reason + ")"};
    if (!response.refusal.empty() && trim(response.text).empty() && !reason.empty())
        return Failure{Failure::this_prompt,
                       "the model declined to answer: " + quote_safely(response.refusal)};
    if (!reason.empty()) return std::nullopt;  // At worst the usage is lost.
    if (transfer.failure) return transfer.failure;
    if (!response.understood)
        return Failure{Failure::doubtful,
                       fmt::format("the answer is no model's reply: \"{}\"; check --base-url",
                                   shorten(quote_safely(response.beginning), 120))};
    if (response.ended && !response.damaged && !response.text.empty() &&
        !read_markdown(response.text).open)
        return std::nullopt;
    return Failure{Failure::passing, "the reply broke off before its end"};
}

bool is_cut_off(const Response& response) {
    return response.oversized ||
           is_one_of(
               response.finish_reason,
               {"length", "model_length", "max_tokens", "max_output_tokens", "incomplete",
                "model_context_window_exceeded", "reasoning_deadline_exceeded", "max_messages"});
}

}  // namespace

ServiceError error_of(const Response& response) {
    return response.error.value_or(ServiceError{.message = response.beginning});
}

int effective_status(const Transfer& transfer, const Response& response) {
    const bool hidden = transfer.status / 100 == 2 && response.error;
    return hidden ? implied_status(*response.error) : transfer.status;
}

Exchange judge(const Endpoint& endpoint, const Transfer& transfer, Response response) {
    Exchange exchange{.failure = find_failure(endpoint, transfer, response),
                      .cache_writes = response.cache_writes};
    exchange.reply = {.text = std::move(response.text),
                      .reasoning = std::move(response.reasoning),
                      .cut_off = is_cut_off(response),
                      .usage = response.usage};
    if (response.oversized && exchange.reply.usage.output_tokens == 0) {
        exchange.reply.usage.output_tokens = largest_reply / 4;
        exchange.reply.usage.estimated = true;
    }
    return exchange;
}

}  // namespace coevo::llm
