#include <cstdint>
#include <cstdlib>

#include "llm/http/verdict.hpp"

// Any body reads the same whole as byte by byte, and is judged a reply or a failure with a reason.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace coevo::llm;
    const std::string body(data, data + size);
    ResponseReader at_once, bytewise;
    at_once.feed(body);
    for (const char& byte : body) bytewise.feed({&byte, 1});
    const Response response = at_once.finish(), again = bytewise.finish();
    if (response.text != again.text || response.reasoning != again.reasoning ||
        response.finish_reason != again.finish_reason || response.ended != again.ended ||
        response.error.has_value() != again.error.has_value())
        std::abort();

    for (const int status : {200, 429}) {
        const Outcome outcome = judge({find_provider("openai"), "model"}, {status}, response);
        const coevo::Usage& usage = outcome.reply.usage;
        if (usage.input_tokens < 0 || usage.output_tokens < 0 || !(usage.cost >= 0)) std::abort();
        if (!outcome.failure && (status != 200 || response.error)) std::abort();
        if (outcome.failure && !(outcome.failure->wait.value_or(0) >= 0)) std::abort();
    }
    return 0;
}
