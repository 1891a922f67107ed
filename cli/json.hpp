#pragma once

#include "base/json.hpp"

namespace coevo::cli {

/// Prints the one object of --json. Bytes that are not UTF-8 are replaced.
void print_json(const Json& object);

}  // namespace coevo::cli
