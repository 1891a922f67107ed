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

MockRequest read_request(const httplib::Request& raw) {
    MockRequest request{.target = raw.target, .body = raw.body};
    for (const auto& [name, value] : raw.headers) {
        std::string key = name;
        for (char& c : key) c = static_cast<char>(std::tolower(c));
        request.headers[key] = value;
    }
    const json body = json::parse(raw.body);
    request.anthropic = raw.path.ends_with("/messages");
    request.responses = raw.path.ends_with("/responses");
    request.stream = body.value("stream", false);
    const json& messages = body.at(request.responses ? "input" : "messages");
    const json& system = request.anthropic ? body.at("system") : messages.at(0).at("content");
    request.system = system.is_string() ? system : system.at(0).at("text");
    request.task = messages.back().at("content");
    return request;
}

}  // namespace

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
