#pragma once

#include "report/page_data.hpp"

namespace coevo::report {

/// Writes report.html in a run folder from its record, also while the run is going.
void write_report(const RunRecord& run, const ProblemSource& problem);

}  // namespace coevo::report
