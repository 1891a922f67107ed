#pragma once

#include <string>
#include <string_view>

namespace coevo::llm {

/// The text with "[key]" for the value of every environment variable that ends in _API_KEY.
/// Values under six characters are placeholders for local servers, and stay.
std::string redact(std::string text);

/// Someone else's message as one short line that is safe to print and holds no key.
std::string quote_safely(std::string_view message);

}  // namespace coevo::llm
