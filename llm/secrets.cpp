#include "llm/secrets.hpp"

#include <unistd.h>

#include <algorithm>
#include <vector>

#include "base/text.hpp"
#include "llm/lines.hpp"

namespace coevo::llm {

std::string redact(std::string text) {
    std::vector<std::string> keys;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view variable = *entry;
        const std::size_t equals = variable.find('=');
        const std::string key(trim(variable.substr(equals + 1)));
        if (!variable.substr(0, equals).ends_with("_API_KEY") || key.size() < 6) continue;
        keys.push_back(key);
        keys.push_back(replace_all(key, "/", "\\/"));  // As some servers write it in JSON.
    }
    // Longest first, since one key may hold another.
    std::sort(keys.begin(), keys.end(),
              [](const std::string& a, const std::string& b) { return a.size() > b.size(); });
    for (const std::string& key : keys) text = replace_all(std::move(text), key, "[key]");
    return text;
}

std::string quote_safely(std::string_view message) {
    std::string line;
    for (const std::string& word : split_words(shorten(redact(std::string(message)), 400)))
        line += (line.empty() ? "" : " ") + word;
    return printable(line);
}

}  // namespace coevo::llm
