#include "tests/llm/service_fixture.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Protocol : public Service, public testing::WithParamInterface<const char*> {
protected:
    Protocol() { settings.api = responses ? "responses" : ""; }

    const bool responses = GetParam() == std::string("responses");
    const std::string spec = std::string(responses ? "openai" : GetParam()) + ":m";
};
INSTANTIATE_TEST_SUITE_P(All, Protocol, testing::Values("openai", "responses", "anthropic"),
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
    EXPECT_EQ(notices.take(), "");
}

TEST_P(Protocol, ACutOffReplyIsBilledAndRefusedButNotSentAgain) {
    const MockModel model([](const MockRequest& r) { return model_reply(r, answer, "", true); });
    const auto asked = writer(spec, model.url());
    const Reply reply = asked->ask(first_request);
    EXPECT_EQ(reply.usage.output_tokens, 500);
    const Rejection rejection = std::get<Rejection>(asked->interpret(first_request, reply));
    EXPECT_EQ(rejection.stage, cut_off_stage);
    EXPECT_THAT(rejection.message, HasSubstr("model.max_output_tokens"));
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
                HasSubstr("silent for 0.2 s (model.idle_seconds) (2 attempts)"));
    settings.idle_seconds = 300;
    settings.total_seconds = 0.1;
    EXPECT_THAT(failure(spec, MockModel(always({200, {": wait\n\n"}, {}, MockResponse::repeat}))),
                HasSubstr("model.total_seconds"));
}

TEST_P(Protocol, AnEndlessReplyIsCutOff) {
    const std::string filler(200'000, 'x');
    const std::string event =
        responses ? R"({"type":"response.output_text.delta","delta":")" + filler + "\"}"
        : spec == "openai:m"
            ? R"({"choices":[{"delta":{"content":")" + filler + "\"}}]}"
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
        const MockModel model(always(error_reply(status, "no, thanks")));
        EXPECT_THAT(failure(spec, model), HasSubstr(std::to_string(status) + ": no, thanks"));
        // After these, a trivial task tells whether the prompt was at fault.
        const bool invalid = status == 400 || status == 413 || status == 422;
        EXPECT_EQ(model.requests().size(), invalid ? 2U : 1U);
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
    EXPECT_THAT(notices.take(), AllOf(HasSubstr("retry 1 of 4"), Not(HasSubstr("sk-"))));
}

TEST_P(Protocol, AProbeMakesOneRequestAndExplainsAWrongKeyModelOrUrl) {
    const auto probe = [&](const MockModel& model) {
        settings.base_url = model.url();
        return llm::probe_writer(spec, settings, notices);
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

}  // namespace
}  // namespace coevo::test
