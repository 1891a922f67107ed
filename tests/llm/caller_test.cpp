// What ends a run and what does not, and what it costs to find out.
#include <atomic>
#include <future>

#include "llm/lines.hpp"
#include "tests/llm/service_fixture.hpp"

namespace coevo::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

Rejection rejection_of(Writer& writer, const WriteRequest& request = first_request) {
    return std::get<Rejection>(writer.interpret(request, writer.ask(request)));
}

/// A server that reads at most `context` tokens of a prompt, as Ollama does.
MockModel::Handler with_context(std::size_t context) {
    return [context](const MockRequest& request) -> MockResponse {
        const std::size_t tokens = (request.system.size() + request.task.size()) / 4;
        return {200,
                {R"({"system_fingerprint":"fp_ollama","choices":[{"message":{"content":"ready"},)"
                 R"("finish_reason":"stop"}],"usage":{"prompt_tokens":)" +
                 std::to_string(std::min(tokens, context)) + "}}"}};
    };
}

TEST_F(Service, OneRefusedPromptCostsOneCandidateEvenAsTheFirstOfARun) {
    const MockResponse refusals[] = {
        {400, {R"({"error":{"code":"DataInspectionFailed"}})"}},
        {400, {R"({"error":{"code":"invalid_prompt","message":"Invalid prompt"}})"}},
        {403, {R"({"error":{"code":403,"message":"Your input was flagged"}})"}},
        error_reply(400, "Output blocked by content filtering policy"),
        error_reply(400, "Content Exists Risk"),
        error_reply(400, "This model's maximum context length is 8192 tokens"),
        error_reply(400, "words that no provider has used yet"),
        {413, {"<html>too large</html>"}},
        {200, {R"({"choices":[{"message":{"refusal":"No."},"finish_reason":"stop"}]})"}},
        {200, {R"({"type":"message","content":[{"text":"I"}],"stop_reason":"refusal"})"}},
        {200, {R"(data: {"type":"response.failed","response":{"error":{"code":"bio_policy"}}})"}}};
    for (const MockResponse& refusal : refusals) {
        SCOPED_TRACE(refusal.pieces[0]);
        const MockModel model([&](const MockRequest& request) {
            return llm::contains(request.task, "route_operator") ? refusal : sound(request);
        });
        const auto asked = writer("openai:m", model.url());
        EXPECT_EQ(rejection_of(*asked).stage, refused_stage);
        EXPECT_EQ(asked->ask({.components = {1}}).text, answer);
        const std::size_t before = model.requests().size();
        EXPECT_THAT(rejection_of(*asked).message, HasSubstr(model.url()));
        EXPECT_EQ(model.requests().size(), before + 1);
    }
}

TEST_F(Service, AWriterWhoseRepliesAreAllCutOffIsSoonNotAskedAnyMore) {
    const MockModel model([](const MockRequest& r) { return model_reply(r, "", "Hm.", true); });
    const auto asked = writer("anthropic:m", model.url());
    std::vector<std::future<Reply>> replies(30);
    for (auto& reply : replies)
        reply = std::async(std::launch::async, [&] { return asked->ask(first_request); });
    for (auto& reply : replies) reply.wait();
    EXPECT_LE(model.requests().size(), 8U);
    EXPECT_THAT(message_of<OutsideError>([&] { asked->ask(first_request); }),
                AllOf(HasSubstr("all cut off"), HasSubstr("model.max_output_tokens")));
}

TEST_F(Service, CutOffRepliesAmongWholeOnesDoNotStopAWriter) {
    const MockModel model(
        [](const MockRequest& r) { return model_reply(r, answer, "", r.number % 9 != 2); });
    const auto asked = writer("openai:m", model.url());
    for (int request = 0; request < 25; ++request) EXPECT_NO_THROW(asked->ask(first_request));
}

TEST_F(Service, SilenceIsBilledAndThePromptIsDroppedAfterThreeEverLongerWaits) {
    const MockModel model([](const MockRequest& request) -> MockResponse {
        if (llm::contains(request.task, "pack_operator")) return sound(request);
        return {200, {"\n"}, {}, MockResponse::stall};
    });
    settings.idle_seconds = 0.2;
    const auto asked = writer("openai:m", model.url());
    asked->ask({.components = {1}});
    const Reply reply = asked->ask(first_request);
    EXPECT_THAT(std::get<Rejection>(asked->interpret(first_request, reply)).message,
                HasSubstr("silent for 0.8 s (model.idle_seconds) (3 attempts)"));
    EXPECT_NEAR(reply.usage.input_tokens, 3 * reply.prompt.size() / 4.0, 5);
}

TEST_F(Service, TinyWaitsThatAServerKeepsNamingGrow) {
    settings.backoff_seconds = 0.04;
    const Stopwatch stopwatch;
    failure("openai:m", MockModel(always({429, {"x"}, {{"retry-after-ms", "1"}}})));
    EXPECT_GE(stopwatch.seconds(), 0.75 * 0.04 * (1 + 2 + 4 + 8));
}

TEST_F(Service, ALocalServerGetsOneRequestAtATime) {
    for (const char* spec : {"ollama:m", "llamacpp:m", "openai:m"}) {
        std::atomic<int> inside = 0;
        const MockModel model([&](const MockRequest& request) {
            EXPECT_EQ(++inside, 1) << spec;
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            --inside;
            MockResponse response = sound(request);
            if (spec[1] == 'p') response.headers["Server"] = "llama.cpp";
            return response;
        });
        const auto asked = writer(spec, model.url());
        if (spec[1] == 'p') asked->ask(first_request);
        std::vector<std::future<Reply>> replies(4);
        for (auto& reply : replies)
            reply = std::async(std::launch::async, [&] { return asked->ask(first_request); });
    }
}

TEST_F(Service, AServerThatCutsPromptsFailsTheProbeAndStopsTheRun) {
    const MockModel small(with_context(4096)), large(with_context(32'768));
    const TempFolder folder;
    folder.write("system.md", std::string(32'000, 'x'));
    settings.prompt_dir = folder.path();
    for (const char* spec : {"ollama:m", "openai:m"}) {
        EXPECT_THAT(failure(spec, small), HasSubstr("OLLAMA_CONTEXT_LENGTH"));
        EXPECT_THAT(message_of<OutsideError>([&] { llm::probe_writer(spec, settings, notices); }),
                    HasSubstr("counted 4096 tokens"));
        EXPECT_EQ(ask(spec, large).text, "ready");
        EXPECT_THAT(llm::probe_writer(spec, settings, notices), HasSubstr("about 140"));
    }
}

}  // namespace
}  // namespace coevo::test
