#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace coevo::test {

struct MockRequest {
    int number = 0;  ///< From 0, in order of arrival.
    std::string target;
    std::map<std::string, std::string> headers;  ///< By name in lower case.
    std::string body;

    bool anthropic = false;
    bool responses = false;  ///< OpenAI's Responses API. With neither, Chat Completions.
    bool stream = false;
    std::string system;  ///< The prompt's unchanging part.
    std::string task;    ///< The rest of it.
};

struct MockResponse {
    /// After the pieces: end the body, drop the connection, fall silent, or repeat the last piece.
    enum Ending { finish, cut, stall, repeat };

    int status = 200;
    std::vector<std::string> pieces;  ///< The body, each piece sent on its own.
    std::map<std::string, std::string> headers;
    Ending ending = finish;
};

/// What model_reply() reports as usage.
constexpr int mock_input_tokens = 9000, mock_cached_tokens = 4000, mock_output_tokens = 500;

/// A sound reply in the request's protocol, streamed if it asks for that.
MockResponse model_reply(const MockRequest& request, const std::string& text,
                         const std::string& reasoning = "", bool cut_off = false);

/// A model service on a free loopback port, for all three protocols.
class MockModel {
public:
    using Handler = std::function<MockResponse(const MockRequest&)>;

    /// `handler` is called from several threads. With PEM files, the server speaks HTTPS.
    explicit MockModel(Handler handler, const std::string& certificate = "",
                       const std::string& private_key = "");
    ~MockModel();

    /// "http://127.0.0.1:PORT"
    std::string origin() const;
    /// For --base-url.
    std::string url() const { return origin() + "/v1"; }
    std::vector<MockRequest> requests() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace coevo::test
