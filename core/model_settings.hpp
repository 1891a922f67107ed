#pragma once

#include <map>
#include <optional>
#include <string>

namespace coevo {

/// Money per million tokens, in whatever currency the user thinks in.
struct Price {
    double input = 0;
    double output = 0;
    std::optional<double> cached_input;  ///< As `input` when not set.
};

/// How language models are reached. It never holds a key: those come from the environment.
struct ModelSettings {
    std::string base_url;  ///< Empty for the provider's own.
    std::string api;       ///< "chat" or "responses"; empty finds out which one serves the model.

    double connect_seconds = 20;
    double idle_seconds = 600;    ///< Longest silence within one HTTP attempt.
    double total_seconds = 1800;  ///< Longest HTTP attempt, or run of a `command:` program.
    int retries = 12;             ///< Further attempts after a passing failure.
    double backoff_seconds = 1;   ///< The first wait between attempts; it doubles up to 120 times.
    int concurrency = 0;          ///< Most requests of one writer in flight; 0 suits the provider.
    bool stream = true;
    bool cache = true;  ///< Mark the fixed part of a prompt, for providers that cache only then.

    std::optional<double> temperature;  ///< Sent only when set.
    int max_output_tokens = 0;          ///< 0 leaves it to the provider.
    std::string token_limit_field;      ///< The limit's JSON name; empty for the provider's own.
    std::string extra_body;             ///< A JSON object, merged into every request (RFC 7386).

    std::string proxy;    ///< Empty obeys https_proxy and its kin.
    std::string ca_file;  ///< Empty for the system's certificates.

    std::map<std::string, Price> prices;  ///< By writer name: "openai:MODEL".
    std::string prompt_dir;               ///< Files here replace the templates of the same name.
    int evidence_tokens = 2000;           ///< Most tokens of evidence and failed ideas in a prompt.
    std::string label;  ///< Who answers `files:` and `command:`; their name becomes "files:LABEL".
};

}  // namespace coevo
