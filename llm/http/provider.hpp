#pragma once

#include <string>
#include <string_view>

#include "core/model_settings.hpp"

namespace coevo::llm {

/// OpenAI's Chat Completions and Responses, and Anthropic's Messages.
enum class Protocol { chat, responses, anthropic };

struct Provider {
    std::string_view name;
    Protocol protocol;
    std::string_view base_url;  ///< Empty where each customer has their own.
    const char* key_variable;
    const char* key_header = "Authorization: Bearer ";
    bool local = false;  ///< It runs on the user's machine, and needs no key.
};

/// Null when there is none of that name.
const Provider* find_provider(std::string_view name);
std::string provider_names();

/// Where requests go.
struct Endpoint {
    const Provider* provider = nullptr;
    std::string model;
    Protocol protocol = Protocol::chat;  ///< The one to try first.
    std::string base;                    ///< Without the path of a protocol.
    std::string query;                   ///< With its "?", or empty.
    std::string key;                     ///< Empty for a server that needs none.
    bool own_host = false;               ///< The provider's own service, not a compatible server.

    std::string url(Protocol used) const;
    std::string writer_name() const { return std::string(provider->name) + ":" + model; }
};

/// `argument` is MODEL or MODEL@URL. Throws InputError for a bad URL, or a key that is not set.
Endpoint find_endpoint(const Provider& provider, const std::string& argument,
                       const ModelSettings& settings);

}  // namespace coevo::llm
