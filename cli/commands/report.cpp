#include "cli/run/page.hpp"

#include <memory>

#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/terminal.hpp"

namespace coevo::cli {
namespace {

struct Arguments {
    std::string folder;
    bool json = false;
};

int report(const Arguments& arguments) {
    write_page(arguments.folder);
    const std::string page = std::filesystem::path(arguments.folder) / "report.html";
    if (arguments.json)
        print_json({{"report", page}});
    else
        say(page);
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"report",
            "Rebuild a run's report.html",
            "coevo-jit report runs/ttp-1",
            {{"DIR", &arguments->folder, "", "The run folder", true},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken&) { return report(*arguments); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
