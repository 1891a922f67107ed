#pragma once

#include <string>

#include "core/run_record.hpp"

namespace coevo::cli {

/// All that report.html shows, as JSON that is safe inside a script element. Its size is bounded:
/// texts are embedded for the living operators and the best team's nearest ancestors only.
std::string page_data(const RunRecord& run);

}  // namespace coevo::cli
