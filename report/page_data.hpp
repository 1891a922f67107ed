#pragma once

#include <functional>
#include <string>

#include "core/run_record.hpp"

namespace coevo::report {

/// Gives the run's problem. It is called only to draw a solution, since it may have to compile.
using ProblemSource = std::function<ProblemPtr()>;

/// All that report.html shows, as JSON that is safe inside a script element. Its size is bounded:
/// texts are embedded for the living operators and the best team's nearest ancestors only.
std::string page_data(const RunRecord& run, const ProblemSource& problem);

}  // namespace coevo::report
