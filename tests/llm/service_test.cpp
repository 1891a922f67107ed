#include "llm/http/service.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <atomic>
#include <future>
#include <latch>

#include "core/interrupt.hpp"
#include "llm/descriptor.hpp"
#include "tests/llm/mock/mock_model.hpp"
#include "tests/llm/toy.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const std::string key = "sk-test/0123456789";
const std::string answer = "Idea: shake \xe2\x86\x92 settle\n" + fenced(route_source);

MockResponse sound(const MockRequest& request) {
    return model_reply(request, answer);
}

/// The first request gets what `spoil` makes of a sound answer, and later ones are sound.
MockModel::Handler first(const std::function<void(MockResponse&)>& spoil) {
    return [spoil](const MockRequest& request) {
        MockResponse response = sound(request);
        if (request.number == 0) spoil(response);
        return response;
    };
}

MockModel::Handler first(const MockResponse& bad) {
    return first([bad](MockResponse& response) { response = bad; });
}

MockModel::Handler always(const MockResponse& response) {
    return [response](const MockRequest&) { return response; };
}

class Service : public testing::Test {
protected:
    std::unique_ptr<Writer> writer(const std::string& spec, const std::string& url) {
        settings.base_url = url;
        return toy_writer(spec, settings, [this](const std::string& line) {
            const std::lock_guard lock(mutex);
            notices += line + "\n";
        });
    }
    Reply ask(const std::string& spec, const MockModel& model) {
        return writer(spec, model.url())->ask(first_request);
    }
    std::string failure(const std::string& spec, const MockModel& model) {
        return message_of<OutsideError>([&] { ask(spec, model); });
    }

    ModelSettings settings{.retries = 4, .backoff_seconds = 0.001};
    std::mutex mutex;
    std::string notices;
    Variable keys[7]{{"OPENAI_API_KEY", key},     {"ANTHROPIC_API_KEY", key},
                     {"DASHSCOPE_API_KEY", key},  {"DEEPSEEK_API_KEY", key},
                     {"OPENROUTER_API_KEY", key}, {"GEMINI_API_KEY", key},
                     {"OLLAMA_API_KEY", ""}};
};

class Protocol : public Service, public testing::WithParamInterface<const char*> {
protected:
    const std::string spec = std::string(GetParam()) + ":m";
};
INSTANTIATE_TEST_SUITE_P(Both, Protocol, testing::Values("openai", "anthropic"),
                         [](const auto& test) { return test.param; });

TEST_P(Protocol, GivesTextReasoningUsageAndCostStreamedOrNot) {
    const MockModel model(
        [](const MockRequest& r) { return model_reply(r, answer, "Let me see."); });
    settings.prices[spec] = {.input = 2, .output = 10, .cached_input = 0.5};
    for (const bool stream : {true, false}) {
        settings.stream = stream;
        const Reply reply = ask(spec, model);
        const MockRequest seen = model.requests().back();
        EXPECT_EQ(seen.stream, stream);
        EXPECT_EQ(reply.prompt, seen.system + "\n" + seen.task);
        EXPECT_EQ(reply.text, answer);
        EXPECT_EQ(reply.reasoning, "Let me see.");
        EXPECT_EQ(reply.usage.input_tokens, 9000);
        EXPECT_EQ(reply.usage.cached_tokens, 4000);
        EXPECT_EQ(reply.usage.output_tokens, 500);
        EXPECT_FALSE(reply.usage.estimated);
        EXPECT_DOUBLE_EQ(reply.usage.cost, (5000 * 2 + 4000 * 0.5 + 500 * 10) / 1e6);
    }
    EXPECT_EQ(notices, "");
}

TEST_P(Protocol, ACutOffReplyIsBilledAndRefusedButNotSentAgain) {
    const MockModel model([](const MockRequest& r) { return model_reply(r, answer, "", true); });
    const auto asked = writer(spec, model.url());
    const Reply reply = asked->ask(first_request);
    EXPECT_EQ(reply.usage.output_tokens, 500);
    EXPECT_THAT(std::get<Rejection>(asked->interpret(first_request, reply)).message,
                HasSubstr("cut off"));
    EXPECT_EQ(model.requests().size(), 1U);
}

TEST_P(Protocol, AStreamThatBreaksIsSentAgainAndBothAttemptsAreCounted) {
    const std::string error =
        R"({"type":"error","error":{"type":"overloaded_error","message":"x"}})";
    const std::pair<MockResponse::Ending, std::string> breaks[] = {
        {MockResponse::cut, "data: {\"cho"},
        {MockResponse::finish, "\n"},
        {MockResponse::finish, "data: [DONE]\n\n"},
        {MockResponse::finish, "data: {oops\n\n"},
        {MockResponse::stall, "event:error\ndata:" + error + "\n\n"}};
    for (const auto& way : breaks) {
        const MockModel model(first([&](MockResponse& response) {
            response.pieces.resize(12);
            response.pieces.push_back(way.second);
            response.ending = way.first;
        }));
        const Reply reply = ask(spec, model);
        EXPECT_EQ(reply.text, answer) << way.second;
        EXPECT_EQ(model.requests().size(), 2U);
        EXPECT_GT(reply.usage.input_tokens, 9000);
        EXPECT_GT(reply.usage.output_tokens, 510);
        EXPECT_TRUE(reply.usage.estimated);
    }
}

TEST_P(Protocol, AStalledStreamMeetsTheIdleDeadlineAndKeepAlivesTheTotalOne) {
    settings.retries = 1;
    settings.idle_seconds = 0.1;
    EXPECT_THAT(failure(spec, MockModel(always({200, {"\n"}, {}, MockResponse::stall}))),
                HasSubstr("silent for 0.1 s (model.idle_seconds) (2 attempts)"));
    settings.idle_seconds = 300;
    settings.total_seconds = 0.1;
    EXPECT_THAT(failure(spec, MockModel(always({200, {": wait\n\n"}, {}, MockResponse::repeat}))),
                HasSubstr("model.total_seconds"));
}

TEST_P(Protocol, AnEndlessReplyIsCutOff) {
    const std::string filler(200'000, 'x');
    const std::string event =
        spec == "openai:m" ? R"({"choices":[{"delta":{"content":")" + filler + "\"}}]}"
                           : R"({"type":"content_block_delta","delta":{"text":")" + filler + "\"}}";
    for (const std::string& piece : {"data: " + event + "\n\n", filler}) {
        const MockModel model(always({200, {piece}, {}, MockResponse::repeat}));
        const Reply reply = ask(spec, model);
        EXPECT_TRUE(reply.cut_off);
        EXPECT_LT(reply.text.size(), 300'000U);
        EXPECT_GT(reply.usage.output_tokens, 900'000);
        EXPECT_EQ(model.requests().size(), 1U);
    }
}

TEST_P(Protocol, PassingStatusesAreRetriedAndOthersStopAtOnce) {
    for (const int status : {408, 409, 429, 500, 502, 503, 529}) {
        const MockModel model(first({status, {"<html>busy</html>"}}));
        EXPECT_EQ(ask(spec, model).usage.input_tokens, 9000) << status;
        EXPECT_EQ(model.requests().size(), 2U);
    }
    for (const int status : {307, 400, 401, 402, 403, 404, 413, 422, 501}) {
        const MockModel model(first({status, {R"({"error":{"message":"no, thanks"}})"}}));
        EXPECT_THAT(failure(spec, model), HasSubstr(std::to_string(status) + ": no, thanks"));
        EXPECT_EQ(model.requests().size(), 1U);
    }
    const MockModel down(always({503, {"down"}}));
    EXPECT_THAT(failure(spec, down), HasSubstr("(5 attempts)"));
    EXPECT_EQ(down.requests().size(), 5U);
}

TEST_P(Protocol, TheShouldRetryHeaderOverridesTheStatus) {
    EXPECT_EQ(ask(spec, MockModel(first({400, {"x"}, {{"x-should-retry", "true"}}}))).text, answer);
    EXPECT_THAT(failure(spec, MockModel(first({500, {"x"}, {{"X-Should-Retry", "false"}}}))),
                HasSubstr("not to try again"));
}

TEST_P(Protocol, AKeyThatTheServerEchoesGoesNowhere) {
    const MockModel model([](const MockRequest& request) -> MockResponse {
        if (request.number == 0) return {500, {std::string(390, '.') + key}};
        if (request.number == 1) return model_reply(request, answer + key, "It is " + key);
        return {401, {R"({"detail":"bad sk-test\/0123456789 or )" + key + "\"}"}};
    });
    const Reply reply = ask(spec, model);
    EXPECT_EQ(reply.text, answer + "[key]");
    EXPECT_EQ(reply.reasoning, "It is [key]");
    EXPECT_THAT(failure(spec, model),
                AllOf(HasSubstr("bad [key] or [key]"), HasSubstr("_API_KEY")));
    EXPECT_THAT(notices, AllOf(HasSubstr("retry 1 of 4"), Not(HasSubstr("sk-"))));
}

TEST_P(Protocol, AProbeMakesOneRequestAndExplainsAWrongKeyModelOrUrl) {
    const auto probe = [&](const MockModel& model) {
        settings.base_url = model.url();
        return llm::probe_writer(spec, settings);
    };
    const auto refusal = [&](const MockResponse& response) {
        const MockModel model(always(response));
        const std::string message = message_of<OutsideError>([&] { probe(model); });
        EXPECT_EQ(model.requests().size(), 1U);
        return message;
    };
    EXPECT_THAT(probe(MockModel([](const MockRequest& r) { return model_reply(r, "ready"); })),
                AllOf(HasSubstr("answered \"ready\""), HasSubstr("9000 tokens in")));
    EXPECT_THAT(refusal({401, {"{}"}}), HasSubstr("_API_KEY must hold a key"));
    EXPECT_THAT(refusal({404, {"{}"}}), HasSubstr("check the model's name, \"m\""));
    EXPECT_THAT(refusal({200, {"<html>Welcome</html>"}}), HasSubstr("check --base-url"));
    EXPECT_THAT(refusal({503, {"busy"}}), HasSubstr("busy"));
}

struct Row {
    const char* provider;
    int status;
    std::string body;
    const char* stop;  // Part of the message; null when the request is sent again.
};

TEST_F(Service, EachProvidersErrorsAreRetriedOrStopTheRun) {
    const auto error = [](const std::string& members) { return R"({"error":{)" + members + "}}"; };
    const auto gemini = [&](const std::string& quota) {
        return "[" +
               error(R"("code":429,"details":[{"@type":"google.rpc.QuotaFailure",)"
                     R"("violations":[{"quotaId":")" +
                     quota + "\"}]}]") +
               "]";
    };
    const std::string quota = R"("type":"insufficient_quota",)";
    const Row rows[] = {
        {"openai", 429, error(quota + R"("code":"insufficient_quota")"), "spent"},
        {"openai", 429, error(quota + R"("code":null)"), "spent"},
        {"openai", 429, error(R"("code":"credit_balance_exhausted")"), "spent"},
        {"openai", 429, error(R"("code":"project_spend_limit_exceeded")"), "spent"},
        {"openai", 429, error(R"("code":"organization_usage_limit_exceeded")"), "spent"},
        {"openai", 429, error(R"("code":"rate_limit_exceeded")"), nullptr},
        {"openai", 429, error(R"("code":"slow_down")"), nullptr},
        {"openai", 429, error(quota + R"("message":"see error-code#token-limit")"), nullptr},
        {"openai", 400, error(R"("message":"max_tokens is not supported")"), "token_limit_field"},
        {"openai", 400, error(R"("code":400,"type":"exceed_context_size_error")"),
         "larger context"},
        {"openai", 501, error(R"("code":501,"type":"not_supported_error")"), "not_supported"},
        {"dashscope", 429, error(quota + R"("message":"Allocated quota exceeded")"), nullptr},
        {"dashscope", 400, R"({"code":"Arrearage","message":"unpaid"})", "spent"},
        {"anthropic", 429, error(R"("type":"rate_limit_error")"), nullptr},
        {"anthropic", 429, error(R"("details":{"error_code":"enforced_spend_limit_reached"})"),
         "spent"},
        {"gemini", 429, gemini("RequestsPerMinute"), nullptr},
        {"gemini", 429, gemini("RequestsPerDayPerProject"), "spent"},
        {"gemini", 400, "[" + error(R"("message":"API key not valid")") + "]", "GEMINI_API_KEY"},
        {"deepseek", 402, error(R"("message":"no balance")"), "spent"},
        {"ollama", 404, R"({"error":"model not found"})", "model not found"},
        // Under HTTP 200.
        {"openrouter", 200, error(R"("code":502)"), nullptr},
        {"openrouter", 200, ": WAIT\n\ndata: " + error(R"("code":402)") + "\n\n", "spent"},
        {"openrouter", 200, R"({"choices":[{"finish_reason":"error"}]})", nullptr},
        {"deepseek", 200, R"({"choices":[{"finish_reason":"insufficient_system_resource"}]})",
         nullptr},
        {"openai", 200, R"({"error":"something odd"})", nullptr},
        {"openai", 200, error(R"("code":"invalid_api_key")"), "OPENAI_API_KEY"},
        {"anthropic", 200, error(R"("type":"authentication_error")"), "ANTHROPIC_API_KEY"},
        {"anthropic", 200, error(R"("type":"overloaded_error")"), nullptr}};
    for (const Row& row : rows) {
        SCOPED_TRACE(row.body);
        const MockModel model(first({row.status, {row.body}}));
        const std::string spec = std::string(row.provider) + ":m";
        if (row.stop != nullptr)
            EXPECT_THAT(failure(spec, model), HasSubstr(row.stop));
        else
            EXPECT_EQ(ask(spec, model).text, answer);
        EXPECT_EQ(model.requests().size(), row.stop != nullptr ? 1U : 2U);
    }
}

TEST_F(Service, ModerationAndNullContentCostOneCandidateAndNotTheRun) {
    const MockResponse responses[] = {
        {400, {R"({"error":{"code":"DataInspectionFailed"}})"}},
        {403, {R"({"error":{"code":403,"message":"Your input was flagged"}})"}},
        {200, {R"({"choices":[{"message":{"content":null},"finish_reason":"stop"}]})"}},
        {200, {R"({"type":"message","content":null,"stop_reason":"end_turn"})"}},
        {200, {R"({"type":"message","content":[{"text":"I"}],"stop_reason":"refusal"})"}}};
    for (const MockResponse& response : responses) {
        const MockModel model(first(response));
        const auto asked =
            writer(response.pieces[0][2] == 't' ? "anthropic:m" : "openai:m", model.url());
        const Reply reply = asked->ask(first_request);
        EXPECT_EQ(std::get<Rejection>(asked->interpret(first_request, reply)).stage, "extract");
        EXPECT_EQ(asked->ask(first_request).text, answer);
    }
}

TEST_F(Service, TheWaitThatAServerNamesIsObeyed) {
    const std::string gemini = R"([{"error":{"details":[{"retryDelay":"0.2s"}]}}])";
    const std::pair<MockResponse, double> waits[] = {
        {{429, {"x"}, {{"retry-after-ms", "200"}, {"Retry-After", "900"}}}, 0.2},
        {{429, {"x"}, {{"Retry-After", "0.2"}}}, 0.2},
        {{429, {"x"}, {{"Retry-After", "Wed, 21 Oct 2015 07:28:00 GMT"}}}, 0},
        {{429, {gemini}}, 0.2}};
    settings.backoff_seconds = 5;
    for (const auto& [response, seconds] : waits) {
        notices.clear();
        const llm::Stopwatch stopwatch;
        ask("openai:m", MockModel(first(response)));
        EXPECT_GE(stopwatch.seconds(), seconds);
        EXPECT_THAT(notices, HasSubstr(seconds > 0 ? " in 0.2 s" : " in 0.0 s"));
    }
    EXPECT_THAT(failure("openai:m", MockModel(first({429, {"x"}, {{"Retry-After", "7200"}}}))),
                HasSubstr("a wait of 120 minutes"));
}

TEST_F(Service, OnlyWhatTheUserSetIsSent) {
    const MockModel model(sound);
    ask("openai:qwen", model);
    MockRequest seen = model.requests().back();
    EXPECT_EQ(seen.target, "/v1/chat/completions");
    EXPECT_EQ(seen.headers["authorization"], "Bearer " + key);
    EXPECT_THAT(seen.body,
                testing::EndsWith(
                    R"(}],"model":"qwen","stream":true,"stream_options":{"include_usage":true}})"));

    settings.temperature = 0.5;
    settings.max_output_tokens = 77;
    settings.extra_body = R"({"thinking": {"type": "disabled"}, "stream_options": null})";
    const auto local = writer("ollama:q:8b@" + model.url() + "/?v=2", model.origin());
    EXPECT_EQ(local->name(), "ollama:q:8b");
    local->ask(first_request);
    seen = model.requests().back();
    EXPECT_EQ(seen.target, "/v1/chat/completions?v=2");
    EXPECT_FALSE(seen.headers.contains("authorization"));
    EXPECT_THAT(seen.body, testing::StartsWith(R"({"max_tokens":77,"messages":)"));
    EXPECT_THAT(
        seen.body,
        testing::EndsWith(
            R"("model":"q:8b","stream":true,"temperature":0.5,"thinking":{"type":"disabled"}})"));

    writer("anthropic:m", model.origin())->ask(first_request);
    seen = model.requests().back();
    EXPECT_EQ(seen.target, "/v1/messages");
    EXPECT_EQ(seen.headers["x-api-key"], key);
    EXPECT_EQ(seen.headers["anthropic-version"], "2023-06-01");
    EXPECT_THAT(seen.body, HasSubstr(R"("system":[{"cache_control":{"type":"ephemeral"})"));

    const llm::Endpoint as_openai{llm::find_provider("openai"), "m", model.url(), "", true};
    llm::make_service(as_openai, settings)->respond({"a", "b"}, {});
    EXPECT_THAT(model.requests().back().body, HasSubstr(R"("max_completion_tokens":77)"));
}

TEST_F(Service, RequestsGoOutTogetherUpToTheLimit) {
    std::atomic<int> answered = 0;
    std::latch three(3);
    const MockModel model([&](const MockRequest& request) {
        if (request.number < 3)
            three.arrive_and_wait();
        else
            EXPECT_GT(answered, request.number - 3);
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        ++answered;
        return sound(request);
    });
    settings.concurrency = 3;
    const auto shared = writer("openai:m", model.url());
    std::vector<std::future<Reply>> replies(6);
    for (auto& reply : replies)
        reply = std::async(std::launch::async, [&] { return shared->ask(first_request); });
    for (auto& reply : replies) EXPECT_EQ(reply.get().text, answer);
}

TEST_F(Service, AFailureForGoodOrAnInterruptEndsOtherRequests) {
    const MockModel model([](const MockRequest& request) -> MockResponse {
        if (request.number == 0) return {429, {"x"}, {{"Retry-After", "3000"}}};
        if (request.number == 1) return {402, {"no credit"}};
        set_interrupt(true);
        return {200, {"\n"}, {}, MockResponse::stall};
    });
    const auto shared = writer("openai:m", model.url());
    auto other = std::async(std::launch::async, [&] { return shared->ask(first_request); });
    EXPECT_THROW(shared->ask(first_request), OutsideError);
    EXPECT_THAT(message_of<OutsideError>([&] { other.get(); }), HasSubstr("no credit"));
    EXPECT_THROW(ask("openai:m", model), Interrupted);
    set_interrupt(false);
}

TEST_F(Service, AServerThatNeverAnsweredIsGivenUpEarly) {
    const llm::Descriptor deaf(socket(AF_INET, SOCK_STREAM, 0));  // Bound, but never listening.
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    ASSERT_EQ(bind(deaf.get(), reinterpret_cast<sockaddr*>(&address), size), 0);
    getsockname(deaf.get(), reinterpret_cast<sockaddr*>(&address), &size);
    const auto asked =
        writer("openai:m", "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port)));
    EXPECT_THAT(message_of<OutsideError>([&] { asked->ask(first_request); }),
                HasSubstr("that the server is running (3 attempts)"));
}

TEST_F(Service, AProxyCarriesTheRequestOnlyWhenTheSettingsNameIt) {
    const MockModel model(sound), proxy(sound);
    const Variable ambient("http_proxy", proxy.origin());
    ask("openai:m", model);
    settings.proxy = proxy.origin();
    ask("openai:m", model);
    EXPECT_EQ(model.requests().size(), 1U);
    ASSERT_EQ(proxy.requests().size(), 1U);
    EXPECT_EQ(proxy.requests()[0].target, model.url() + "/chat/completions");
}

TEST_F(Service, APrivateCertificateIsTrustedOnlyThroughTheCaFile) {
    const TempFolder folder;
    const Finished made =
        Process({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                 "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=mock", "-addext",
                 "subjectAltName=IP:127.0.0.1", "-keyout", folder / "key", "-out", folder / "ca"})
            .wait();
    ASSERT_EQ(made.code, 0) << made.err;
    const MockModel model(sound, folder / "ca", folder / "key");
    EXPECT_THAT(failure("openai:m", model), HasSubstr("model.ca_file"));
    EXPECT_TRUE(model.requests().empty());
    settings.ca_file = folder / "ca";
    EXPECT_EQ(ask("openai:m", model).text, answer);
}

}  // namespace
}  // namespace coevo::test
