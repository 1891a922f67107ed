#pragma once

#include <nlohmann/json.hpp>

namespace coevo::cli {

using Json = nlohmann::ordered_json;

/// Prints the one object of --json. Bytes that are not UTF-8 are replaced.
void print_json(const Json& object);

}  // namespace coevo::cli
