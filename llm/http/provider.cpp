#include "llm/http/provider.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"
#include "llm/lines.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

constexpr Provider providers[] = {
    {"openai", Protocol::openai, "https://api.openai.com/v1", "OPENAI_API_KEY"},
    {"anthropic", Protocol::anthropic, "https://api.anthropic.com/v1", "ANTHROPIC_API_KEY"},
    {"dashscope", Protocol::openai, "https://dashscope-intl.aliyuncs.com/compatible-mode/v1",
     "DASHSCOPE_API_KEY"},
    {"deepseek", Protocol::openai, "https://api.deepseek.com", "DEEPSEEK_API_KEY"},
    {"openrouter", Protocol::openai, "https://openrouter.ai/api/v1", "OPENROUTER_API_KEY"},
    {"gemini", Protocol::openai, "https://generativelanguage.googleapis.com/v1beta/openai",
     "GEMINI_API_KEY"},
    {"ollama", Protocol::openai, "http://localhost:11434/v1", "OLLAMA_API_KEY", false},
};

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return std::string(trim(value == nullptr ? "" : value));
}

std::string read_key(const Provider& provider) {
    std::string key = variable(provider.key_variable);
    if (key.empty() && provider.name == "gemini") key = variable("GOOGLE_API_KEY");
    if (std::any_of(key.begin(), key.end(), [](char c) { return c <= ' ' || c > '~'; }))
        throw InputError(
            fmt::format("{} holds a space, a line break or a character outside "
                        "ASCII; set it to the key alone",
                        provider.key_variable));
    return key;
}

std::string request_url(std::string_view base, Protocol protocol) {
    if (!base.starts_with("http://") && !base.starts_with("https://"))
        throw InputError(fmt::format("the base URL \"{}\" must start with http:// or https://",
                                     quote_safely(base)));
    const std::string_view address = base.substr(base.find("//") + 2);
    if (contains(address.substr(0, address.find('/')), "@"))
        throw InputError(
            "the base URL holds a password, which the run folder would keep; put "
            "the key in the provider's variable, such as OPENAI_API_KEY");
    const std::string_view query = base.substr(std::min(base.find('?'), base.size()));
    base.remove_suffix(query.size());
    while (base.ends_with('/')) base.remove_suffix(1);
    std::string_view path = protocol == Protocol::openai ? "/chat/completions" : "/messages";
    if (base.ends_with(path))
        path = "";
    else if (protocol == Protocol::anthropic && !base.ends_with("/v1"))
        path = "/v1/messages";  // Anthropic's own clients take a base without the version.
    return fmt::format("{}{}{}", base, path, query);
}

}  // namespace

const Provider* find_provider(std::string_view name) {
    for (const Provider& provider : providers)
        if (provider.name == name) return &provider;
    return nullptr;
}

std::string provider_names() {
    std::string names;
    for (const Provider& provider : providers)
        names.append(names.empty() ? "" : ", ").append(provider.name);
    return names;
}

Endpoint find_endpoint(const Provider& provider, const std::string& argument,
                       const ModelSettings& settings) {
    const std::size_t at = argument.find("@http");
    std::string base = at == std::string::npos ? settings.base_url : argument.substr(at + 1);
    if (base.empty()) base = provider.base_url;
    Endpoint endpoint{&provider, argument.substr(0, at), request_url(trim(base), provider.protocol),
                      read_key(provider)};
    endpoint.own_host = endpoint.url == request_url(provider.base_url, provider.protocol);
    if (endpoint.model.empty())
        throw InputError(
            fmt::format("--llm {}: a model's name must follow the colon", provider.name));
    if (endpoint.key.empty() && endpoint.own_host && provider.needs_key)
        throw InputError(fmt::format(
            "--llm {}:{} needs a key; set {}, or name a server that needs none with --base-url",
            provider.name, endpoint.model, provider.key_variable));
    return endpoint;
}

}  // namespace coevo::llm
