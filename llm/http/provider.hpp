#pragma once

#include <string>
#include <string_view>

#include "core/model_settings.hpp"

namespace coevo::llm {

enum class Protocol { openai, anthropic };

struct Provider {
    std::string_view name;
    Protocol protocol;
    std::string_view base_url;
    const char* key_variable;
    bool needs_key = true;
};

/// Null when there is none of that name.
const Provider* find_provider(std::string_view name);
std::string provider_names();

/// Where requests go.
struct Endpoint {
    const Provider* provider = nullptr;
    std::string model;
    std::string url;
    std::string key;        ///< Empty for a server that needs none.
    bool own_host = false;  ///< The provider's own service, not a compatible server.
};

/// `argument` is MODEL or MODEL@URL. Throws InputError for a bad URL, or a key that is not set.
Endpoint find_endpoint(const Provider& provider, const std::string& argument,
                       const ModelSettings& settings);

}  // namespace coevo::llm
