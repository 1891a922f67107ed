#include "report/report.hpp"

#include <fmt/core.h>

#include "base/files.hpp"
#include "report/page_data.hpp"

namespace coevo::report {

void write_report(const RunRecord& run, const ProblemSource& problem) {
    const auto part = [](const char* name) { return read_file(resource_dir() / name); };
    const std::string page = fmt::format(
        fmt::runtime(part("report/page.html")), fmt::arg("data", page_data(run, problem)),
        fmt::arg("style", part("report/style.css")),
        fmt::arg("notice", part("vendor/chart-notice.txt")),
        fmt::arg("charts", part("vendor/chart.min.js")),
        fmt::arg("script", part("report/source_view.js") + part("report/report.js")));
    write_file(run.folder() / "report.html", page);
}

}  // namespace coevo::report
