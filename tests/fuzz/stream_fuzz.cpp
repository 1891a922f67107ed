#include <cstdint>
#include <cstdlib>

#include "llm/http/dialect.hpp"
#include "llm/http/failure.hpp"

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

    // Whatever a server keeps saying, the search for a form of request that it takes ends.
    const coevo::ModelSettings settings{.temperature = 1};
    for (const Protocol protocol : {Protocol::chat, Protocol::anthropic}) {
        Dialect dialect = guess_dialect({find_provider("openai"), "gpt-6", protocol}, settings);
        for (int changes = 0; !adapt_dialect(dialect, error_of(response), settings).empty();)
            if (++changes > 100) std::abort();
    }

    for (const int status : {200, 429}) {
        const Exchange exchange = judge({find_provider("openai"), "model"}, {status}, response);
        const coevo::Usage& usage = exchange.reply.usage;
        if (usage.input_tokens < 0 || usage.output_tokens < 0 || !(usage.cost >= 0)) std::abort();
        if (!exchange.failure && (status != 200 || response.error)) std::abort();
        if (exchange.failure && !(exchange.failure->wait.value_or(0) >= 0)) std::abort();
    }
    return 0;
}
