#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "base/files.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

/// What each folder may use, and with it whatever those may use. Nothing may use bench or tests.
const std::map<std::string, Names> directions{
    {"base", {}},
    {"core", {"base"}},
    {"sandbox", {"base"}},
    {"env", {"core"}},
    {"jit", {"core"}},
    {"llm", {"core"}},
    {"report", {"core"}},
    {"engine", {"env", "jit", "sandbox"}},
    {"cluster", {"engine"}},
    {"export", {"engine"}},
    {"compare", {"engine"}},
    {"cli", {"cluster", "compare", "export", "llm", "report"}},
    {"bench", {"cli"}},
    {"tests", {"cli", "data"}}};

/// What every operator is compiled against, whatever its problem: all that jit knows of env.
const std::set<fs::path> runtime_headers{"env/include/coevo/math.hpp",
                                         "env/include/coevo/runtime.hpp"};

bool may_use(const std::string& user, const std::string& used) {
    return user == used || (directions.contains(user) &&
                            std::ranges::any_of(directions.at(user), [&](const std::string& next) {
                                return may_use(next, used);
                            }));
}

std::string top_of(const fs::path& path) {
    return *path.begin();
}

/// The file of the project that a line includes, relative to `root`; empty for any other line.
fs::path included_by(const std::string& line, const fs::path& file, const fs::path& root) {
    const std::size_t word = line.find_first_not_of(" \t#");
    const std::size_t open = line.find_first_of("\"<");
    if (open == std::string::npos || line.find('#') > word || line.compare(word, 7, "include") != 0)
        return {};
    const std::string name = line.substr(open + 1, line.find_first_of("\">", open + 1) - open - 1);
    for (const fs::path& folder : {file.parent_path(), root, root / "env/include"})
        if (fs::is_regular_file(folder / name))
            return (folder / name).lexically_normal().lexically_relative(root);
    return {};
}

Names wrong_includes(const fs::path& root) {
    const std::set<fs::path> extensions{".cpp", ".hpp", ".c", ".h", ".inc"};
    Names wrong;
    for (const auto& [folder, allowed] : directions) {
        if (!fs::exists(root / folder)) continue;
        for (const fs::path& file : fs::recursive_directory_iterator(root / folder)) {
            if (!extensions.contains(file.extension())) continue;
            std::istringstream lines(read_file(file));
            for (std::string line; std::getline(lines, line);) {
                const fs::path header = included_by(line, file, root);
                if (header.empty() || may_use(folder, top_of(header)) ||
                    (folder == "jit" && runtime_headers.contains(header)))
                    continue;
                wrong.push_back(file.lexically_relative(root).string() + " includes " +
                                header.string());
            }
        }
    }
    return wrong;
}

struct Target {
    std::string folder;
    std::set<std::string> links;
};

using Targets = std::map<std::string, Target>;

/// From lines of "folder target word...", in which the words that name targets are links.
Targets read_targets(const std::string& text) {
    Targets targets;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        std::string folder, name;
        words >> folder >> name;
        targets[name].folder = top_of(folder);
        for (std::string word; words >> word;) targets[name].links.insert(word);
    }
    for (auto& entry : targets)
        std::erase_if(entry.second.links,
                      [&](const std::string& word) { return !targets.contains(word); });
    return targets;
}

bool reaches(const Targets& targets, const std::string& from, const std::string& to,
             std::set<std::string>& seen) {
    return std::ranges::any_of(targets.at(from).links, [&](const std::string& next) {
        return next == to || (seen.insert(next).second && reaches(targets, next, to, seen));
    });
}

Names wrong_links(const Targets& targets) {
    Names wrong;
    for (const auto& [name, target] : targets) {
        for (const std::string& link : target.links)
            if (!may_use(target.folder, targets.at(link).folder))
                wrong.push_back(name + " links " + link);
        if (std::set<std::string> seen; reaches(targets, name, name, seen))
            wrong.push_back(name + " is in a cycle");
    }
    return wrong;
}

TEST(Directions, EveryIncludeFollowsThem) {
    for (const auto& [folder, allowed] : directions)
        ASSERT_TRUE(fs::is_directory(source_dir() / folder)) << folder;
    EXPECT_THAT(wrong_includes(source_dir()), IsEmpty());
}

TEST(Directions, EveryLinkFollowsThemAndNoLibrariesFormACycle) {
    const Targets targets = read_targets(read_file(binary_dir() / "links.txt"));
    ASSERT_THAT(targets.at("coevo_engine").links, testing::Contains("coevo_jit"));
    EXPECT_THAT(wrong_links(targets), IsEmpty());
}

TEST(Directions, AnIncludeAgainstThemIsFoundHoweverItIsSpelt) {
    const TempFolder tree;
    for (const char* header : {"base/a.hpp", "bench/b.hpp", "env/include/coevo/runtime.hpp",
                               "env/include/coevo/ttp.hpp"})
        tree.write(header, "#include <vector>\n");
    tree.write("cli/c.hpp", "#include \"base/a.hpp\"\n#include \"bench/b.hpp\"\n");
    tree.write("core/deep/d.cpp", "// include \"bench/b.hpp\"\n  #  include \"../../cli/c.hpp\"\n");
    tree.write("jit/e.cpp", "#include <coevo/runtime.hpp>\n#include <coevo/ttp.hpp>\n");
    EXPECT_THAT(
        wrong_includes(tree.path()),
        UnorderedElementsAre("cli/c.hpp includes bench/b.hpp", "core/deep/d.cpp includes cli/c.hpp",
                             "jit/e.cpp includes env/include/coevo/ttp.hpp"));
}

TEST(Directions, ALinkAgainstThemACycleAndALinkToBenchAreFound) {
    EXPECT_THAT(wrong_links(read_targets("base/ files fmt\n"
                                         "llm/ writers files problems\n"
                                         "env/ problems ttp\n"
                                         "env/ttp/ ttp problems files\n"
                                         "bench/ timers problems\n"
                                         "tests/ttp/ ttp_test ttp timers\n")),
                UnorderedElementsAre("writers links problems", "problems is in a cycle",
                                     "ttp is in a cycle", "ttp_test links timers"));
}

}  // namespace
}  // namespace coevo::test
