#include "cli/run/page.hpp"

#include "engine/problem_lookup.hpp"
#include "report/report.hpp"

namespace coevo::cli {

void write_page(const std::filesystem::path& run_folder) {
    const RunRecord run(run_folder);
    report::write_report(run, [&] { return engine::find_problem(run.problem_argument()); });
}

}  // namespace coevo::cli
