// What differs between providers: addresses, fields, and what is learnt from a refusal.
#include "llm/http/dialect.hpp"

#include "llm/lines.hpp"
#include "tests/llm/service_fixture.hpp"

namespace coevo::test {
namespace {

using llm::contains;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

/// Refuses every request whose target or body holds `disliked`.
MockModel::Handler refusing(const std::string& disliked, const MockResponse& refusal) {
    return [=](const MockRequest& request) {
        return contains(request.target + request.body, disliked) ? refusal : sound(request);
    };
}

TEST_F(Service, ARefusedFormOfRequestIsChangedOnceAndForAll) {
    const struct {
        const char *spec, *disliked, *message, *then;
        int status = 400;
    } rows[] = {
        {"openai:m", "stream_options", "Unrecognized request argument: stream_options", ""},
        {"openai:m", "stream_options", "body.stream_options: Extra inputs are not permitted", "",
         422},
        {"openai:m", "\"stream\":true", "Your organization must be verified to stream", ""},
        {"openai:m", "\"temperature\"", "'temperature' does not support 0.5 with this model", ""},
        {"anthropic:m", "\"temperature\"", "`temperature` is deprecated for this model.", ""},
        {"openai:m", "max_tokens", "Unsupported parameter: 'max_tokens'",
         "max_completion_tokens\":77"},
        {"azure:m", "max_completion", "Unrecognized request argument: max_completion_tokens",
         "max_tokens\":77"},
        {"openai:gpt-6", "prompt_cache", "Unknown parameter: 'prompt_cache_options'", ""},
        {"openai:m", "/chat/", "This model is only supported in v1/responses",
         "max_output_tokens\":77", 404},
        {"openai:m", "/chat/", "This is not a chat model", "\"input\":", 404},
        {"azure:m", "/chat/", "The requested operation is unsupported.", "\"input\":"}};
    settings.temperature = 0.5;
    settings.max_output_tokens = 77;
    settings.retries = 0;
    for (const auto& row : rows) {
        SCOPED_TRACE(row.message);
        const MockModel model(refusing(row.disliked, error_reply(row.status, row.message)));
        const auto asked = writer(row.spec, model.url());
        for (int request = 0; request < 2; ++request)
            EXPECT_EQ(asked->ask(first_request).text, answer);
        EXPECT_EQ(model.requests().size(), 3U);
        EXPECT_THAT(model.requests().back().body, HasSubstr(row.then));
        EXPECT_THAT(notices.take(), HasSubstr(row.message));
    }
}

TEST_F(Service, WhatTheUserChoseAndCannotBeLeftOutStopsWithItsSettingsName) {
    settings.temperature = 7;
    EXPECT_THAT(failure("openai:m", MockModel(always(error_reply(400, "temperature: at most 2")))),
                HasSubstr("--set temperature="));
    settings.api = "chat";
    EXPECT_THAT(failure("openai:m", MockModel(always(error_reply(404, "only in v1/responses")))),
                HasSubstr("model.api=responses"));
    settings.max_output_tokens = 99'000;
    EXPECT_THAT(
        failure("anthropic:m", MockModel(always(error_reply(400, "max_tokens: 99000 > 8")))),
        HasSubstr("model.max_output_tokens"));
}

TEST_F(Service, AnthropicGetsRoomToThinkOrTheMostThatTheModelAllows) {
    const MockModel model(
        refusing("\"max_tokens\":64000",
                 error_reply(400, "max_tokens: 64000 > 8192, which is the maximum")));
    EXPECT_EQ(ask("anthropic:m", model).text, answer);
    ASSERT_EQ(model.requests().size(), 2U);
    EXPECT_THAT(model.requests()[1].body, HasSubstr("\"max_tokens\":8192"));
}

TEST_F(Service, AnthropicsNewerVersionIsUsedWhereTheOlderIsRefused) {
    const MockModel model(first(error_reply(400, "anthropic-version: no longer available")));
    EXPECT_EQ(ask("anthropic:m", model).text, answer);
    EXPECT_EQ(model.requests().at(1).headers.at("anthropic-version"), "2026-10-21");
}

TEST_F(Service, TheFixedPartIsMarkedOnlyForModelsThatNeedAMark) {
    const MockModel model(sound);
    const auto body = [&](const std::string& spec) {
        ask(spec, model);
        return model.requests().back().body;
    };
    for (const char* spec : {"openai:gpt-5.6", "openai:gpt-5.10-mini", "azure:gpt-6"})
        EXPECT_THAT(body(spec), HasSubstr(R"("prompt_cache_breakpoint":{"mode":"explicit"})"));
    for (const char* spec : {"openrouter:anthropic/claude-opus-5", "openrouter:qwen/qwen3.5-plus"})
        EXPECT_THAT(body(spec), HasSubstr(R"("cache_control":{"type":"ephemeral"})"));
    for (const char* spec :
         {"openai:gpt-5.5", "openai:gpt-oss-120b", "azure:gpt-35-turbo", "openai:qwen"})
        EXPECT_THAT(body(spec), AllOf(Not(HasSubstr("cache_")), HasSubstr(R"([{"content":"You)")));
    settings.cache = false;
    EXPECT_THAT(body("anthropic:m") + body("openai:gpt-6"), Not(HasSubstr("cache_")));
}

TEST_F(Service, AzureGetsItsHeaderItsPathsAndItsLimitsName) {
    const MockModel model(sound);
    const Variable resource("AZURE_OPENAI_ENDPOINT", model.origin() + "/");
    const auto target = [&](const std::string& base) {
        writer("azure:mine", base)->ask(first_request);
        return model.requests().back().target;
    };
    settings.max_output_tokens = 77;
    EXPECT_EQ(target(""), "/openai/v1/chat/completions");
    MockRequest seen = model.requests().back();
    EXPECT_EQ(seen.headers["api-key"], key);
    EXPECT_FALSE(seen.headers.contains("authorization"));
    EXPECT_THAT(seen.body, HasSubstr("\"max_completion_tokens\":77"));

    const std::string dated = "/openai/deployments/mine/chat/completions?api-version=2024-10-21";
    EXPECT_EQ(target(model.origin() + dated), dated);
    const Variable version("OPENAI_API_VERSION", "2024-10-21");
    EXPECT_EQ(target(""), dated);
    settings.api = "responses";
    EXPECT_EQ(target(""), "/openai/responses?api-version=2024-10-21");
    const Variable unset("AZURE_OPENAI_ENDPOINT", "");
    EXPECT_THAT(message_of<InputError>([&] { target(""); }), HasSubstr("AZURE_OPENAI_ENDPOINT"));
}

TEST_F(Service, CacheWritesCostAQuarterMoreInEveryProtocol) {
    settings.prices = {{"openai:m", {.input = 1e6}}};
    for (const char* body :
         {R"({"choices":[{"finish_reason":"stop"}],"usage":{"prompt_tokens":10,)"
          R"("prompt_tokens_details":{"cache_write_tokens":8}}})",
          R"({"object":"response","status":"completed","usage":{"input_tokens":10,)"
          R"("input_tokens_details":{"cache_write_tokens":8}}})"})
        EXPECT_EQ(ask("openai:m", MockModel(always({200, {body}}))).usage.cost, 2 + 8 * 1.25);
}

TEST_F(Service, CommentaryOfTheResponsesApiIsNoPartOfTheAnswer) {
    const MockModel model(
        always({200,
                {R"({"object":"response","status":"completed","output":[)"
                 R"({"type":"message","phase":"commentary","content":[{"text":"draft"}]},)"
                 R"({"type":"message","phase":"final_answer","content":[{"text":"final"}]}]})"}}));
    const Reply reply = writer("openai:m", model.url() + "/responses")->ask(first_request);
    EXPECT_EQ(model.requests().at(0).target, "/v1/responses");
    EXPECT_EQ(reply.text, "final");
    EXPECT_EQ(reply.reasoning, "draft");
}

}  // namespace
}  // namespace coevo::test
