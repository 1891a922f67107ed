#include "tests/llm/mock/mock_model.hpp"

#include <httplib.h>

#include <atomic>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

namespace coevo::test {
namespace {

using nlohmann::json;

void pause_briefly() {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
}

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

std::vector<std::string> openai_body(bool stream, const std::string& text,
                                     const std::string& reasoning, const std::string& finish) {
    const json usage{{"prompt_tokens", mock_input_tokens},
                     {"completion_tokens", mock_output_tokens},
                     {"prompt_tokens_details", {{"cached_tokens", mock_cached_tokens}}}};
    const auto with_choice = [](const char* name, const json& message, const json& reason) {
        return json{{"choices", json::array({{{name, message}, {"finish_reason", reason}}})}};
    };
    if (!stream) {
        json whole =
            with_choice("message", {{"content", text}, {"reasoning_content", reasoning}}, finish);
        whole["usage"] = usage;
        return {whole.dump(2)};
    }
    std::vector<std::string> events;
    const auto send = [&](const json& data) { events.push_back("data: " + data.dump() + "\n\n"); };
    for (const std::string& piece : fragments(reasoning))
        send(with_choice("delta", {{"content", nullptr}, {"reasoning_content", piece}}, nullptr));
    for (const std::string& piece : fragments(text))
        send(with_choice("delta", {{"content", piece}}, nullptr));
    send(with_choice("delta", json::object(), finish));
    send({{"choices", json::array()}, {"usage", usage}});
    events.emplace_back("data: [DONE]\n\n");
    return events;
}

std::vector<std::string> anthropic_body(bool stream, const std::string& text,
                                        const std::string& reasoning, const std::string& finish) {
    json message{{"type", "message"}, {"content", json::array()}, {"stop_reason", nullptr}};
    message["usage"] = {{"input_tokens", mock_input_tokens - mock_cached_tokens},
                        {"cache_read_input_tokens", mock_cached_tokens},
                        {"output_tokens", stream ? 1 : mock_output_tokens}};
    const std::pair<std::string, std::string> blocks[] = {{"thinking", reasoning}, {"text", text}};
    if (!stream) {
        for (const auto& [kind, content] : blocks)
            message["content"].push_back({{"type", kind}, {kind, content}});
        message["stop_reason"] = finish;
        return {message.dump()};
    }
    std::vector<std::string> events;
    const auto send = [&](const std::string& type, json data) {
        data["type"] = type;
        events.push_back("event: " + type + "\ndata: " + data.dump() + "\n\n");
    };
    send("message_start", {{"message", message}});
    send("ping", {});
    for (const auto& [kind, content] : blocks) {
        send("content_block_start", {{"content_block", {{"type", kind}, {kind, ""}}}});
        for (const std::string& piece : fragments(content))
            send("content_block_delta", {{"delta", {{"type", kind + "_delta"}, {kind, piece}}}});
        send("content_block_stop", {});
    }
    send("message_delta", {{"delta", {{"stop_reason", finish}}},
                           {"usage", {{"output_tokens", mock_output_tokens}}}});
    send("message_stop", {});
    return events;
}

MockRequest read_request(const httplib::Request& raw) {
    MockRequest request{.target = raw.target, .body = raw.body};
    for (const auto& [name, value] : raw.headers) {
        std::string key = name;
        for (char& c : key) c = static_cast<char>(std::tolower(c));
        request.headers[key] = value;
    }
    const json body = json::parse(raw.body);
    request.anthropic = raw.path.ends_with("/messages");
    request.stream = body.value("stream", false);
    request.system = request.anthropic ? body.at("system").at(0).at("text")
                                       : body.at("messages").at(0).at("content");
    request.task = body.at("messages").back().at("content");
    return request;
}

}  // namespace

MockResponse model_reply(const MockRequest& request, const std::string& text,
                         const std::string& reasoning, bool cut_off) {
    if (request.anthropic)
        return {200, anthropic_body(request.stream, text, reasoning,
                                    cut_off ? "max_tokens" : "end_turn")};
    return {200, openai_body(request.stream, text, reasoning, cut_off ? "length" : "stop")};
}

struct MockModel::State {
    bool send(const MockResponse& response, httplib::DataSink& sink) const {
        const auto write = [&](const std::string& piece) {
            return sink.write(piece.data(), piece.size());
        };
        for (const std::string& piece : response.pieces)
            if (!write(piece)) return false;
        while (response.ending >= MockResponse::stall && !closing) {
            if (response.ending == MockResponse::repeat && !write(response.pieces.back())) break;
            pause_briefly();
        }
        if (response.ending == MockResponse::finish) sink.done();
        return response.ending == MockResponse::finish;
    }

    std::unique_ptr<httplib::Server> server;
    std::string origin;
    std::thread thread;
    std::atomic<bool> closing = false;
    std::mutex mutex;
    std::vector<MockRequest> requests;
};

MockModel::MockModel(Handler handler, const std::string& certificate,
                     const std::string& private_key)
    : state_(std::make_unique<State>()) {
    State& state = *state_;
    if (certificate.empty())
        state.server = std::make_unique<httplib::Server>();
    else
        state.server =
            std::make_unique<httplib::SSLServer>(certificate.c_str(), private_key.c_str());
    state.server->set_tcp_nodelay(true);
    state.server->Post(".*", [&state, handler](const httplib::Request& raw,
                                               httplib::Response& out) {
        MockRequest request = read_request(raw);
        {
            const std::lock_guard lock(state.mutex);
            request.number = static_cast<int>(state.requests.size());
            state.requests.push_back(request);
        }
        const MockResponse response = handler(request);
        out.status = response.status;
        for (const auto& [name, value] : response.headers) out.set_header(name, value);
        out.set_chunked_content_provider(request.stream ? "text/event-stream" : "application/json",
                                         [&state, response](std::size_t, httplib::DataSink& sink) {
                                             return state.send(response, sink);
                                         });
    });
    const int port = state.server->bind_to_any_port("127.0.0.1");
    if (port < 0) throw std::runtime_error("the mock model cannot listen on loopback");
    state.origin =
        (certificate.empty() ? "http" : "https") + ("://127.0.0.1:" + std::to_string(port));
    state.thread = std::thread([&state] { state.server->listen_after_bind(); });
    while (!state.server->is_running()) pause_briefly();
}

MockModel::~MockModel() {
    state_->closing = true;
    state_->server->stop();
    state_->thread.join();
}

std::string MockModel::origin() const {
    return state_->origin;
}

std::vector<MockRequest> MockModel::requests() const {
    const std::lock_guard lock(state_->mutex);
    return state_->requests;
}

}  // namespace coevo::test
