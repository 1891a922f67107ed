// For compare.py: `ask SPEC [SETTING=VALUE]...` sends one fixed prompt as a run would, and prints
// what it reads in the reply as JSON.
#include <iostream>
#include <nlohmann/json.hpp>

#include "core/settings.hpp"
#include "llm/http/service.hpp"
#include "tests/llm/notices.hpp"

int main(int count, char** arguments) try {
    using namespace coevo;
    const std::string spec = count > 1 ? arguments[1] : "";
    const llm::Provider* provider = llm::find_provider(spec.substr(0, spec.find(':')));
    if (provider == nullptr) throw std::runtime_error("usage: ask SPEC [SETTING=VALUE]...");
    Settings settings;
    for (int at = 2; at < count; ++at) assign_setting(settings, arguments[at]);
    const llm::Endpoint endpoint =
        llm::find_endpoint(*provider, spec.substr(spec.find(':') + 1), settings.model);
    test::Notices log;
    const auto [reply, failure, cache_writes] =
        llm::make_service(endpoint, settings.model, log)->respond({"the rules", "the task"}, {});
    if (failure) throw std::runtime_error(failure->message);
    std::cout << nlohmann::json{{"text", reply.text},
                                {"cut_off", reply.cut_off},
                                {"input", reply.usage.input_tokens},
                                {"cached", reply.usage.cached_tokens},
                                {"output", reply.usage.output_tokens}}
              << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
