#include <fmt/format.h>

#include <set>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "cli/json.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "env/user/folder.hpp"

namespace coevo::cli {
namespace {

namespace fs = std::filesystem;

struct Arguments {
    std::string folder;
    std::string example;
    bool json = false;
};

fs::path original(const std::string& example) {
    const fs::path data = resource_dir() / "data";
    if (example.empty()) return data / "template";
    std::set<std::string> names;
    for (const fs::directory_entry& entry : fs::directory_iterator(data / "examples"))
        names.insert(entry.path().filename());
    if (!names.contains(example))
        throw InputError(fmt::format("there is no example {}; choose from: {}", example,
                                     fmt::join(names, ", ")));
    return data / "examples" / example;
}

int create(const Arguments& arguments) {
    const fs::path folder = arguments.folder;
    if (folder.empty()) throw InputError("DIR is empty; name a new folder");
    if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
        throw InputError(folder.string() + " exists and is not an empty folder; name a new one");
    check_output({"DIR", folder / "problem.toml"});

    const std::vector<user::ProblemFile> files = user::problem_files(original(arguments.example));
    user::write_problem_files(folder, files);

    std::vector<std::string> paths;
    for (const user::ProblemFile& file : files) paths.push_back(folder / file.path);
    if (arguments.json) {
        print_json({{"files", paths}});
        return 0;
    }
    for (const std::string& path : paths) say(path);
    note(fmt::format("Edit problem.toml and problem.hpp, or try it as it is: coevo-jit run {}",
                     (folder.has_parent_path() ? folder : "." / folder).string()));
    return 0;
}

Command make_command() {
    const auto arguments = std::make_shared<Arguments>();
    return {"new",
            "Write a working problem to edit into your own",
            "coevo-jit new my-problem",
            {{"DIR", &arguments->folder, "", "A new or empty folder", true},
             {"--example", &arguments->example, "NAME",
              "Copy a larger one: flexible-job-shop or location-routing"},
             {"--json", &arguments->json, "", "Print one JSON object"}},
            [arguments](const StopToken&) { return create(*arguments); }};
}

const Registration registration(make_command);

}  // namespace
}  // namespace coevo::cli
