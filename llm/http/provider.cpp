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
    {"openai", Protocol::chat, "https://api.openai.com/v1", "OPENAI_API_KEY"},
    {"anthropic", Protocol::anthropic, "https://api.anthropic.com/v1", "ANTHROPIC_API_KEY",
     "x-api-key: "},
    {"azure", Protocol::chat, "", "AZURE_OPENAI_API_KEY", "api-key: "},
    {"dashscope", Protocol::chat, "https://dashscope-intl.aliyuncs.com/compatible-mode/v1",
     "DASHSCOPE_API_KEY"},
    {"deepseek", Protocol::chat, "https://api.deepseek.com", "DEEPSEEK_API_KEY"},
    {"openrouter", Protocol::chat, "https://openrouter.ai/api/v1", "OPENROUTER_API_KEY"},
    {"gemini", Protocol::chat, "https://generativelanguage.googleapis.com/v1beta/openai",
     "GEMINI_API_KEY"},
    {"ollama", Protocol::chat, "http://localhost:11434/v1", "OLLAMA_API_KEY",
     "Authorization: Bearer ", true},
    {"llamacpp", Protocol::chat, "http://localhost:8080/v1", "LLAMA_API_KEY",
     "Authorization: Bearer ", true},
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

std::string_view path_of(Protocol protocol) {
    if (protocol == Protocol::anthropic) return "/messages";
    return protocol == Protocol::chat ? "/chat/completions" : "/responses";
}

Protocol chosen_protocol(const Provider& provider, const std::string& api) {
    if (!is_one_of(lower(api), {"", "chat", "responses"}))
        throw InputError(
            fmt::format("model.api is '{}'; use chat or responses", quote_safely(api)));
    const bool responses = provider.protocol == Protocol::chat && lower(api) == "responses";
    return responses ? Protocol::responses : provider.protocol;
}

/// Azure has dated versions of its API, which name the deployment in the path, and "v1".
void complete_azure_address(Endpoint& endpoint) {
    std::string& base = endpoint.base;
    if (base.find('/', base.find("//") + 2) == std::string::npos) base += "/openai";
    const std::string version = variable("OPENAI_API_VERSION");
    if (!base.ends_with("/v1") && endpoint.query.empty() && !version.empty())
        endpoint.query = "?api-version=" + version;
    if (base.ends_with("/openai"))
        base +=
            contains(endpoint.query, "api-version=2") ? "/deployments/" + endpoint.model : "/v1";
}

/// `base` may also be the whole address of a request, whose path then decides the protocol.
void set_address(Endpoint& endpoint, std::string_view base) {
    if (!base.starts_with("http://") && !base.starts_with("https://"))
        throw InputError(fmt::format("the base URL \"{}\" must start with http:// or https://",
                                     quote_safely(base)));
    const std::string_view address = base.substr(base.find("//") + 2);
    if (contains(address.substr(0, address.find('/')), "@"))
        throw InputError(
            "the base URL holds a password, which the run folder would keep; put "
            "the key in the provider's variable, such as OPENAI_API_KEY");
    endpoint.query = base.substr(std::min(base.find('?'), base.size()));
    base.remove_suffix(endpoint.query.size());
    while (base.ends_with('/')) base.remove_suffix(1);
    if (endpoint.protocol == Protocol::chat && base.ends_with(path_of(Protocol::responses)))
        endpoint.protocol = Protocol::responses;
    const std::size_t given = base.size();
    for (const Protocol protocol : {endpoint.protocol, endpoint.provider->protocol})
        if (base.ends_with(path_of(protocol))) base.remove_suffix(path_of(protocol).size());
    endpoint.base = base;
    // Anthropic's own clients take a base without the version.
    if (endpoint.protocol == Protocol::anthropic && base.size() == given && !base.ends_with("/v1"))
        endpoint.base += "/v1";
    if (endpoint.provider->name == "azure") complete_azure_address(endpoint);
}

}  // namespace

std::string Endpoint::url(Protocol used) const {
    std::string_view start = base;
    if (used == Protocol::responses && provider->name == "azure")
        start = start.substr(0, start.find("/deployments/"));
    return fmt::format("{}{}{}", start, path_of(used), query);
}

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
    if (base.empty()) base = variable("AZURE_OPENAI_ENDPOINT");
    if (base.empty())
        throw InputError(
            "--llm azure:DEPLOYMENT needs the resource's address; set AZURE_OPENAI_ENDPOINT or "
            "--base-url to https://RESOURCE.openai.azure.com");
    Endpoint endpoint{.provider = &provider,
                      .model = argument.substr(0, at),
                      .protocol = chosen_protocol(provider, settings.api),
                      .key = read_key(provider)};
    set_address(endpoint, trim(base));
    endpoint.own_host = endpoint.base == provider.base_url ||
                        (provider.name == "azure" && contains(endpoint.base, ".azure.com"));
    if (endpoint.model.empty())
        throw InputError(
            fmt::format("--llm {}: a model's name must follow the colon", provider.name));
    if (endpoint.key.empty() && endpoint.own_host && !provider.local)
        throw InputError(fmt::format(
            "--llm {}:{} needs a key; set {}, or name a server that needs none with --base-url",
            provider.name, endpoint.model, provider.key_variable));
    return endpoint;
}

}  // namespace coevo::llm
