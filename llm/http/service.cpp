#include "llm/http/service.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "llm/http/verdict.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {
namespace {

using nlohmann::json;

constexpr int anthropic_output_tokens = 16'000;  // That protocol requires a limit.

class Service : public Responder {
public:
    Service(Endpoint endpoint, ModelSettings settings)
        : endpoint_(std::move(endpoint)), settings_(std::move(settings)) {
        if (!trim(settings_.extra_body).empty())
            extra_ = json::parse(settings_.extra_body, nullptr, false);
        if (!extra_.is_object())
            throw InputError(
                R"(model.extra_body must be a JSON object, such as {"reasoning_effort": "low"})");
        if (!settings_.ca_file.empty() && !contains(read_file(settings_.ca_file), "-----BEGIN"))
            throw InputError(settings_.ca_file + ": model.ca_file must hold PEM certificates");
    }

    Outcome respond(const Prompt& prompt, const WriteRequest&) override {
        ResponseReader reader;
        const Transfer transfer = post({endpoint_.url, headers(), body(prompt)}, settings_,
                                       [&](std::string_view bytes) { return reader.feed(bytes); });
        return judge(endpoint_, transfer, reader.finish());
    }

private:
    bool is_anthropic() const { return endpoint_.provider->protocol == Protocol::anthropic; }

    std::vector<std::string> headers() const {
        std::vector<std::string> lines{"Content-Type: application/json", "Expect:"};
        if (is_anthropic()) lines.emplace_back("anthropic-version: 2023-06-01");
        if (!endpoint_.key.empty())
            lines.push_back((is_anthropic() ? "x-api-key: " : "Authorization: Bearer ") +
                            endpoint_.key);
        return lines;
    }

    std::string token_limit_field() const {
        if (!settings_.token_limit_field.empty()) return settings_.token_limit_field;
        const bool openai_itself = endpoint_.own_host && endpoint_.provider->name == "openai";
        return openai_itself ? "max_completion_tokens" : "max_tokens";
    }

    std::string body(const Prompt& prompt) const {
        json request{{"model", endpoint_.model}, {"stream", settings_.stream}};
        if (is_anthropic()) {
            request["system"].push_back({{"type", "text"},
                                         {"text", prompt.fixed},
                                         {"cache_control", {{"type", "ephemeral"}}}});
            request[token_limit_field()] = anthropic_output_tokens;
        } else {
            request["messages"].push_back({{"role", "system"}, {"content", prompt.fixed}});
            if (settings_.stream) request["stream_options"]["include_usage"] = true;
        }
        request["messages"].push_back({{"role", "user"}, {"content", prompt.task}});
        if (settings_.max_output_tokens > 0)
            request[token_limit_field()] = settings_.max_output_tokens;
        if (settings_.temperature) request["temperature"] = *settings_.temperature;
        request.merge_patch(extra_);
        return request.dump(-1, ' ', false, json::error_handler_t::replace);
    }

    Endpoint endpoint_;
    ModelSettings settings_;
    json extra_ = json::object();
};

}  // namespace

std::unique_ptr<Responder> make_service(const Endpoint& endpoint, const ModelSettings& settings) {
    return std::make_unique<Service>(endpoint, settings);
}

}  // namespace coevo::llm
