#include "llm/http/service.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <atomic>
#include <future>
#include <latch>

#include "base/descriptor.hpp"
#include "tests/llm/service_fixture.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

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
        {"anthropic", 400, error(R"("message":"Your credit balance is too low to access")"),
         "spent"},
        {"openrouter", 402,
         error(R"("code":402,"metadata":{"reason":"in_flight_budget_exhausted"})"), nullptr},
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

TEST_F(Service, NullContentCostsOneCandidateAndNotTheRun) {
    const MockResponse responses[] = {
        {200, {R"({"choices":[{"message":{"content":null},"finish_reason":"stop"}]})"}},
        {200, {R"({"type":"message","content":null,"stop_reason":"end_turn"})"}}};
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
        notices.take();
        const Stopwatch stopwatch;
        ask("openai:m", MockModel(first(response)));
        EXPECT_GE(stopwatch.seconds(), seconds);
        EXPECT_THAT(notices.take(), HasSubstr(seconds > 0 ? " in 0.2 s" : " in 0.1 s"));
    }
    EXPECT_THAT(failure("openai:m", MockModel(first({429, {"x"}, {{"Retry-After", "7200"}}}))),
                HasSubstr("a wait of 120 minutes"));
}

TEST_F(Service, AReportedCostCountsUntilThereIsAPriceAndCacheWritesCostMore) {
    const MockModel router(always({200,
                                   {R"({"choices":[{"finish_reason":"stop"}],)"
                                    R"("usage":{"prompt_tokens":4,"cost":0.5}})"}}));
    EXPECT_EQ(ask("openrouter:m", router).usage.cost, 0.5);
    settings.prices = {{"openrouter:m", {.input = 1e6}}, {"anthropic:m", {.input = 1e6}}};
    EXPECT_EQ(ask("openrouter:m", router).usage.cost, 4);
    const MockModel caching(always({200,
                                    {R"({"type":"message","stop_reason":"end_turn",)"
                                     R"("usage":{"cache_creation_input_tokens":4}})"}}));
    EXPECT_EQ(ask("anthropic:m", caching).usage.cost, 5);
}

TEST_F(Service, AServerThatCountsTooFewTokensIsSuspectedOfCuttingThePrompt) {
    const MockModel model(sound);
    const TempFolder folder;
    folder.write("system.md", std::string(20 * mock_input_tokens, 'x'));
    settings.prompt_dir = folder.path();
    ask("openai:m", model);
    EXPECT_THAT(notices.take(), HasSubstr("OLLAMA_CONTEXT_LENGTH"));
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

    const llm::Endpoint as_openai{.provider = llm::find_provider("openai"),
                                  .model = "m",
                                  .base = model.url(),
                                  .own_host = true};
    llm::make_service(as_openai, settings, notices)->respond({"a", "b"}, {});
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
    const StopSource stop;
    const MockModel model([&](const MockRequest& request) -> MockResponse {
        if (request.number == 0) return {429, {"x"}, {{"Retry-After", "3000"}}};
        if (request.number == 1) return {402, {"no credit"}};
        stop.request();
        return {200, {"\n"}, {}, MockResponse::stall};
    });
    const auto shared = writer("openai:m", model.url());
    auto other = std::async(std::launch::async, [&] { return shared->ask(first_request); });
    EXPECT_THROW(shared->ask(first_request), OutsideError);
    EXPECT_THAT(message_of<OutsideError>([&] { other.get(); }), HasSubstr("no credit"));
    EXPECT_THROW(writer("openai:m", model.url())->ask({.components = {0}, .stop = stop.token()}),
                 Interrupted);
}

TEST_F(Service, AServerThatNeverAnsweredIsGivenUpEarly) {
    const Descriptor deaf(socket(AF_INET, SOCK_STREAM, 0));  // Bound, but never listening.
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
