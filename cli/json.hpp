#pragma once

#include "base/json.hpp"
#include "base/statistics.hpp"

namespace coevo::cli {

/// A lead in rewards as points, under the keys `name`, "low" and "high"; nulls if there is none.
Json interval_json(const std::optional<Interval>& lead, const char* name);

/// Prints the one object of --json. Bytes that are not UTF-8 are replaced.
void print_json(const Json& object);

}  // namespace coevo::cli
