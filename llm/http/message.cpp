#include <simdjson.h>

#include <algorithm>

#include "llm/http/response.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

/// A member that may be absent; looking into an absent one gives another.
using Value = simdjson::simdjson_result<simdjson::dom::element>;

std::string_view text_of(Value value) {
    std::string_view text;
    return value.get(text) == simdjson::SUCCESS ? text : std::string_view();
}

/// Never negative, and small enough to add up.
double number_of(Value value) {
    double number = 0;
    return value.get(number) == simdjson::SUCCESS ? std::clamp(number, 0.0, 1e12) : 0;
}

bool is_true(Value value) {
    bool flag = false;
    return value.get(flag) == simdjson::SUCCESS && flag;
}

std::int64_t count_of(Value value) {
    return static_cast<std::int64_t>(number_of(value));
}

template <class Visit>
void for_each(Value value, Visit visit) {
    simdjson::dom::array array;
    if (value.get(array) != simdjson::SUCCESS) return;
    for (const simdjson::dom::element element : array)
        visit(Value(simdjson::dom::element(element)));
}

void read_error(Value error, Response& response) {
    if (!error.is_object() && text_of(error).empty()) return;
    ServiceError& found = response.error.emplace();
    response.understood = true;
    found.message = text_of(error.is_object() ? error["message"] : error);
    for (const char* name : {"type", "code", "status"}) {
        if (const std::string_view label = text_of(error[name]); !label.empty())
            found.labels += (found.labels.empty() ? "" : " ") + lower(label);
        if (const std::int64_t code = count_of(error[name]); code >= 400 && code < 600)
            found.status = static_cast<int>(code);
    }
    found.parameter = text_of(error["param"]);
    for (const char* name : {"details", "metadata", "innererror"})
        if (simdjson::dom::element details; error[name].get(details) == simdjson::SUCCESS)
            found.details += simdjson::minify(details);
    for_each(error["details"],
             [&](Value detail) { found.retry_delay += text_of(detail["retryDelay"]); });
}

/// A string, a block or its delta, or a list of blocks.
void read_content(Value content, Response& response) {
    const auto read_block = [&](Value block) {
        const bool thought =
            contains_any(text_of(block["type"]), {"think", "thought", "reasoning"}) ||
            is_true(block["thought"]);
        (thought ? response.reasoning : response.text) +=
            text_of(block.is_string() ? block : block["text"]);
        response.refusal += text_of(block["refusal"]);
        response.reasoning += text_of(block["thinking"]);
    };
    read_block(content);
    for_each(content, read_block);
}

void read_finish(Value reason, Response& response) {
    if (!text_of(reason).empty()) response.finish_reason = lower(text_of(reason));
}

void read_choice(Value choice, Response& response) {
    const Value message = choice["delta"].is_object() ? choice["delta"] : choice["message"];
    read_content(message["content"], response);
    const std::string_view reasoning = text_of(message["reasoning_content"]);
    response.reasoning += reasoning.empty() ? text_of(message["reasoning"]) : reasoning;
    response.refusal += text_of(message["refusal"]);
    read_finish(choice["finish_reason"], response);
    read_error(choice["error"], response);
}

/// Chat Completions and Responses count alike, under other names.
void read_openai_usage(Value usage, const std::string& in, const std::string& out,
                       Response& response) {
    const std::int64_t input = count_of(usage[in]);
    if (input == 0) return;
    const Value details = usage[in + "_details"];
    // Some servers count reasoning only in the total.
    response.usage = {
        .input_tokens = input,
        .cached_tokens = std::max(count_of(details["cached_tokens"]),
                                  count_of(usage["prompt_cache_hit_tokens"])),
        .output_tokens = std::max(count_of(usage[out]), count_of(usage["total_tokens"]) - input),
        .cost = number_of(usage["cost"])};
    response.cache_writes = std::max(count_of(details["cache_write_tokens"]),
                                     count_of(details["cache_creation_input_tokens"]));
}

/// A finished object of the Responses API. Its output replaces what deltas have brought, since
/// only here is commentary told from the answer.
void read_response_object(Value object, Response& response) {
    if (object["output"].at(0).error() == simdjson::SUCCESS)
        response.text = response.reasoning = response.refusal = "";
    for_each(object["output"], [&](Value item) {
        const bool answer =
            text_of(item["type"]) == "message" && text_of(item["phase"]) != "commentary";
        if (answer) return read_content(item["content"], response);
        for (const char* name : {"summary", "content"})
            for_each(item[name], [&](Value part) { response.reasoning += text_of(part["text"]); });
    });
    read_finish(object["status"], response);
    read_finish(object["incomplete_details"]["reason"], response);
    read_openai_usage(object["usage"], "input_tokens", "output_tokens", response);
    read_error(object["error"], response);
}

void read_responses(Value event, Response& response) {
    const std::string_view type = text_of(event["type"]);
    const bool document = text_of(event["object"]) == "response" || event["output"].is_array();
    if (!document && !type.starts_with("response.")) return;
    response.understood = true;
    const std::string_view delta = text_of(event["delta"]);
    if (type == "response.output_text.delta") response.text += delta;
    if (type == "response.refusal.delta") response.refusal += delta;
    if (type.starts_with("response.reasoning")) response.reasoning += delta;
    if (document) read_response_object(event, response);
    if (is_one_of(type, {"response.completed", "response.incomplete", "response.failed"})) {
        response.finish_reason = type.substr(type.find('.') + 1);
        read_response_object(event["response"], response);
        response.ended = true;
    }
}

/// The counts of a stream are cumulative, and a later event may repeat or omit each.
void read_anthropic_usage(Value usage, Response& response) {
    Usage& total = response.usage;
    const std::int64_t fresh =
        std::max(count_of(usage["input_tokens"]),
                 total.input_tokens - total.cached_tokens - response.cache_writes);
    total.cached_tokens = std::max(total.cached_tokens, count_of(usage["cache_read_input_tokens"]));
    response.cache_writes =
        std::max(response.cache_writes, count_of(usage["cache_creation_input_tokens"]));
    total.input_tokens = fresh + total.cached_tokens + response.cache_writes;
    // The count before the end is a token or two, and would hide what a broken stream has cost.
    if (!response.finish_reason.empty())
        total.output_tokens = std::max(total.output_tokens, count_of(usage["output_tokens"]));
}

void read_anthropic(Value event, Response& response) {
    const std::string_view type = text_of(event["type"]);
    if (!type.starts_with("message") && !type.starts_with("content_block")) return;
    response.understood = true;
    if (type == "message_stop") response.ended = true;
    const Value message = type == "message_start" ? event["message"] : event;
    for (const char* name : {"content", "content_block", "delta"})
        read_content(message[name], response);
    read_finish(message["stop_reason"], response);
    read_finish(message["delta"]["stop_reason"], response);
    read_anthropic_usage(message["usage"], response);
}

}  // namespace

bool read_message(std::string_view json, Response& response) {
    if (json.empty()) return false;
    simdjson::dom::parser parser;
    Value root = parser.parse(json.data(), json.size());
    if (root.error() != simdjson::SUCCESS) return false;
    if (root.is_array()) root = root.at(0);

    if (root["choices"].is_array()) response.understood = true;
    read_choice(root["choices"].at(0), response);
    read_openai_usage(root["usage"], "prompt_tokens", "completion_tokens", response);
    if (text_of(root["system_fingerprint"]) == "fp_ollama") response.from_ollama = true;
    read_responses(root, response);
    read_anthropic(root, response);
    read_error(root["error"], response);
    const bool bare_error =
        root["message"].is_string() &&
        (root["code"].error() == simdjson::SUCCESS || text_of(root["type"]) == "error");
    if (bare_error && !response.error && !root["choices"].is_array()) read_error(root, response);
    return true;
}

}  // namespace coevo::llm
