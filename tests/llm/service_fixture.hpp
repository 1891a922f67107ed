#pragma once

#include "base/stopwatch.hpp"
#include "tests/llm/mock/mock_model.hpp"
#include "tests/llm/toy.hpp"

namespace coevo::test {

inline const std::string key = "sk-test/0123456789";
inline const std::string answer = "Idea: shake \xe2\x86\x92 settle\n" + fenced(route_source);

inline MockResponse sound(const MockRequest& request) {
    return model_reply(request, answer);
}

/// The first request gets what `spoil` makes of a sound answer, and later ones are sound.
inline MockModel::Handler first(const std::function<void(MockResponse&)>& spoil) {
    return [spoil](const MockRequest& request) {
        MockResponse response = sound(request);
        if (request.number == 0) spoil(response);
        return response;
    };
}

inline MockModel::Handler first(const MockResponse& bad) {
    return first([bad](MockResponse& response) { response = bad; });
}

inline MockModel::Handler always(const MockResponse& response) {
    return [response](const MockRequest&) { return response; };
}

inline MockResponse error_reply(int status, const std::string& message) {
    return {status, {R"({"error":{"message":")" + message + "\"}}"}};
}

class Service : public testing::Test {
protected:
    std::unique_ptr<Writer> writer(const std::string& spec, const std::string& url) {
        settings.base_url = url;
        return toy_writer(spec, settings, notices);
    }
    Reply ask(const std::string& spec, const MockModel& model) {
        return writer(spec, model.url())->ask(first_request);
    }
    std::string failure(const std::string& spec, const MockModel& model) {
        return message_of<OutsideError>([&] { ask(spec, model); });
    }

    ModelSettings settings{.retries = 4, .backoff_seconds = 0.001};
    Notices notices;
    Variable keys[10]{{"AZURE_OPENAI_API_KEY", key}, {"OPENAI_API_VERSION", ""},
                      {"LLAMA_API_KEY", ""},         {"OPENAI_API_KEY", key},
                      {"ANTHROPIC_API_KEY", key},    {"DASHSCOPE_API_KEY", key},
                      {"DEEPSEEK_API_KEY", key},     {"OPENROUTER_API_KEY", key},
                      {"GEMINI_API_KEY", key},       {"OLLAMA_API_KEY", ""}};
};

}  // namespace coevo::test
