// Sound replies in each protocol, with every field that the providers' SDKs require.
#include <nlohmann/json.hpp>

#include "tests/llm/mock/mock_model.hpp"

namespace coevo::test {
namespace {

using nlohmann::json;
using Body = std::vector<std::string>;

struct Content {
    std::string text;
    std::string reasoning;
    bool cut_off;
};

/// Pieces of a few bytes, cut between UTF-8 characters.
std::vector<std::string> fragments(const std::string& text) {
    std::vector<std::string> pieces;
    for (const char c : text) {
        if (pieces.empty() || (pieces.back().size() >= 12 && (c & 0xc0) != 0x80))
            pieces.emplace_back();
        pieces.back() += c;
    }
    return pieces;
}

std::string named_event(const std::string& type, json data) {
    data["type"] = type;
    return "event: " + type + "\ndata: " + data.dump() + "\n\n";
}

Body chat_body(bool stream, const Content& content) {
    const char* finish = content.cut_off ? "length" : "stop";
    json frame{{"id", "chat_1"},
               {"object", stream ? "chat.completion.chunk" : "chat.completion"},
               {"created", 1},
               {"model", "m"},
               {"choices", json::array()}};
    const auto with_choice = [&](const json& message, const json& reason) {
        json whole = frame;
        whole["choices"].push_back(
            {{"index", 0}, {stream ? "delta" : "message", message}, {"finish_reason", reason}});
        return whole;
    };
    const json usage{{"prompt_tokens", mock_input_tokens},
                     {"completion_tokens", mock_output_tokens},
                     {"total_tokens", mock_input_tokens + mock_output_tokens},
                     {"prompt_tokens_details", {{"cached_tokens", mock_cached_tokens}}}};
    if (!stream) {
        frame["usage"] = usage;
        const json message{{"role", "assistant"},
                           {"content", content.text},
                           {"reasoning_content", content.reasoning}};
        return {with_choice(message, finish).dump(2)};
    }
    Body events;
    const auto send = [&](const json& data) { events.push_back("data: " + data.dump() + "\n\n"); };
    send(with_choice({{"role", "assistant"}}, nullptr));
    for (const std::string& piece : fragments(content.reasoning))
        send(with_choice({{"content", nullptr}, {"reasoning_content", piece}}, nullptr));
    for (const std::string& piece : fragments(content.text))
        send(with_choice({{"content", piece}}, nullptr));
    send(with_choice(json::object(), finish));
    frame["usage"] = usage;
    send(frame);
    events.emplace_back("data: [DONE]\n\n");
    return events;
}

Body responses_body(bool stream, const Content& content) {
    const json none = json::array();
    const std::string status = content.cut_off ? "incomplete" : "completed";
    const json begun{{"id", "resp_1"},  {"object", "response"},  {"created_at", 1},
                     {"model", "m"},    {"output", none},        {"status", "in_progress"},
                     {"tools", none},   {"tool_choice", "auto"}, {"parallel_tool_calls", true},
                     {"error", nullptr}};
    json thought{{"type", "reasoning"}, {"id", "rs_1"}, {"summary", none}};
    thought["summary"].push_back({{"type", "summary_text"}, {"text", content.reasoning}});
    json part{{"type", "output_text"}, {"text", ""}, {"annotations", none}};
    json message{{"type", "message"},
                 {"id", "msg_1"},
                 {"role", "assistant"},
                 {"status", "in_progress"},
                 {"content", none}};

    Body events;
    const auto send = [&](const std::string& type, json data) {
        data["sequence_number"] = events.size();
        events.push_back(named_event("response." + type, data));
    };
    const auto send_in_message = [&](const std::string& type, json data) {
        data.update({{"item_id", "msg_1"}, {"output_index", 1}, {"content_index", 0}});
        send(type, data);
    };
    send("created", {{"response", begun}});
    send("output_item.added", {{"output_index", 0}, {"item", thought}});
    send("output_item.added", {{"output_index", 1}, {"item", message}});
    send_in_message("content_part.added", {{"part", part}});
    for (const std::string& piece : fragments(content.text))
        send_in_message("output_text.delta", {{"delta", piece}, {"logprobs", none}});
    send_in_message("output_text.done", {{"text", content.text}, {"logprobs", none}});

    part["text"] = content.text;
    message["content"].push_back(part);
    json whole = begun;
    whole["status"] = message["status"] = status;
    whole["output"] = json::array({thought, message});
    if (content.cut_off) whole["incomplete_details"]["reason"] = "max_output_tokens";
    whole["usage"] = {{"input_tokens", mock_input_tokens},
                      {"input_tokens_details",
                       {{"cached_tokens", mock_cached_tokens}, {"cache_write_tokens", 0}}},
                      {"output_tokens", mock_output_tokens},
                      {"output_tokens_details", {{"reasoning_tokens", 1}}},
                      {"total_tokens", mock_input_tokens + mock_output_tokens}};
    send(status, {{"response", whole}});
    return stream ? events : Body{whole.dump()};
}

Body anthropic_body(bool stream, const Content& content) {
    const char* finish = content.cut_off ? "max_tokens" : "end_turn";
    json message{{"type", "message"},        {"id", "msg_1"},
                 {"role", "assistant"},      {"model", "m"},
                 {"content", json::array()}, {"stop_reason", nullptr}};
    message["usage"] = {{"input_tokens", mock_input_tokens - mock_cached_tokens},
                        {"cache_read_input_tokens", mock_cached_tokens},
                        {"output_tokens", stream ? 1 : mock_output_tokens}};
    const std::pair<std::string, std::string> blocks[] = {{"thinking", content.reasoning},
                                                          {"text", content.text}};
    const auto block = [](const std::string& kind, const std::string& text) {
        json made{{"type", kind}, {kind, text}};
        if (kind == "thinking") made["signature"] = "";
        return made;
    };
    if (!stream) {
        for (const auto& [kind, text] : blocks) message["content"].push_back(block(kind, text));
        message["stop_reason"] = finish;
        return {message.dump()};
    }
    Body events;
    const auto send = [&](const std::string& type, const json& data) {
        events.push_back(named_event(type, data));
    };
    send("message_start", {{"message", message}});
    send("ping", {});
    for (int index = 0; const auto& [kind, text] : blocks) {
        send("content_block_start", {{"index", index}, {"content_block", block(kind, "")}});
        for (const std::string& piece : fragments(text))
            send("content_block_delta",
                 {{"index", index}, {"delta", {{"type", kind + "_delta"}, {kind, piece}}}});
        send("content_block_stop", {{"index", index++}});
    }
    send("message_delta", {{"delta", {{"stop_reason", finish}}},
                           {"usage", {{"output_tokens", mock_output_tokens}}}});
    send("message_stop", {});
    return events;
}

}  // namespace

MockResponse model_reply(const MockRequest& request, const std::string& text,
                         const std::string& reasoning, bool cut_off) {
    const auto body = request.anthropic   ? anthropic_body
                      : request.responses ? responses_body
                                          : chat_body;
    return {200, body(request.stream, {text, reasoning, cut_off})};
}

}  // namespace coevo::test
