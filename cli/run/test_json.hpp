#pragma once

#include "base/json.hpp"
#include "core/records.hpp"

namespace coevo::cli {

/// The key "test" of `run`, `resume` and `show`.
Json test_json(const RunInfo& info, const TestRecord& test);

}  // namespace coevo::cli
