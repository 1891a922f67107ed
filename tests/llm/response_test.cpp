#include "llm/http/response.hpp"

#include <gtest/gtest.h>

#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

Response read(std::string_view body, std::size_t piece = 1000) {
    ResponseReader reader;
    for (std::size_t at = 0; at < body.size(); at += piece) reader.feed(body.substr(at, piece));
    return reader.finish();
}

TEST(Response, AStreamReadsTheSameHoweverItIsCutAndItsLinesEnd) {
    const std::string stream =
        "\xef\xbb\xbf: keep-alive\n\n"
        "id: 1\ndata:{\"choices\":[{\"delta\":{\"reasoning\":\"hm\",\"content\":null}}]}\n\n"
        "data: {\"choices\":[{\"delta\":\ndata: "
        "{\"content\":\"caf\xc3\xa9\\n\"}}],\"error\":null}\n\n"
        "data: {\"choices\":[{\"delta\":{\"content\":\"ok\"},\"finish_reason\":\"stop\"}]}\n"
        "data: {\"choices\":[],\"usage\":{\"prompt_tokens\":7,\"completion_tokens\":3}}\n\n"
        "data: [DONE]";
    for (const char* line_end : {"\n", "\r\n", "\r"}) {
        for (const std::size_t piece : {1, 2, 7, 1000}) {
            const Response response = read(replace_all(stream, "\n", line_end), piece);
            EXPECT_EQ(response.text, "caf\xc3\xa9\nok");
            EXPECT_EQ(response.reasoning, "hm");
            EXPECT_EQ(response.finish_reason, "stop");
            EXPECT_EQ(response.usage.output_tokens, 3);
            EXPECT_TRUE(response.ended);
            EXPECT_FALSE(response.error);
        }
    }
}

TEST(Response, KeepAlivesMayPrecedeADocument) {
    EXPECT_EQ(
        read("\n\n: wait\n{\"choices\":[{\"message\":{\"content\":[{\"text\":\"a\"}]}}]}").text,
        "a");
}

TEST(Response, UsageIsReadAsEachProviderGivesIt) {
    const Usage usage = read(R"({"choices":[],"usage":{"prompt_tokens":10,"completion_tokens":5,)"
                             R"("total_tokens":40,"prompt_cache_hit_tokens":8,"cost":0.25}})")
                            .usage;
    EXPECT_EQ(usage.output_tokens, 30);
    EXPECT_EQ(usage.cached_tokens, 8);
    EXPECT_EQ(usage.cost, 0.25);

    const Response anthropic = read(
        R"({"type":"message","stop_reason":"end_turn","usage":{"input_tokens":1,)"
        R"("cache_creation_input_tokens":20,"cache_read_input_tokens":300,"output_tokens":4}})");
    EXPECT_EQ(anthropic.usage.input_tokens, 321);
    EXPECT_EQ(anthropic.cache_writes, 20);
}

TEST(Response, AnErrorIsFoundWhereverAStreamPutsIt) {
    for (const std::string error : {R"(data: {"error":{"message":"boom"}})", R"({"error":"boom"})",
                                    R"(error: {"code":500,"message":"boom"})", "error: boom",
                                    R"(data: {"choices":[{"error":{"message":"boom"}}]})"})
        EXPECT_EQ(read("data: {\"choices\":[]}\n\n" + error + "\n\n").error.value().message,
                  "boom");
}

}  // namespace
}  // namespace coevo::llm
