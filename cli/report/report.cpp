#include "cli/report/report.hpp"

#include <fmt/core.h>

#include "cli/report/page_data.hpp"
#include "core/files.hpp"

namespace coevo::cli {

void write_report(const std::filesystem::path& run_folder) {
    const RunRecord run(run_folder);
    const auto part = [](const char* name) { return read_file(resource_dir() / name); };
    const std::string page = fmt::format(
        fmt::runtime(part("data/report/page.html")), fmt::arg("data", page_data(run)),
        fmt::arg("style", part("data/report/style.css")),
        fmt::arg("notice", part("vendor/chart-notice.txt")),
        fmt::arg("charts", part("vendor/chart.min.js")),
        fmt::arg("script", part("data/report/source_view.js") + part("data/report/report.js")));
    write_file(run_folder / "report.html", page);
}

}  // namespace coevo::cli
