#include "env/components.hpp"

#include <algorithm>
#include <sstream>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

std::string read_text(const fs::path& file) {
    return decode_text(read_file(file), file);
}

void read_if_present(const fs::path& file, std::string& text) {
    if (fs::exists(file)) text = read_text(file);
}

std::vector<SeedOperator> read_seeds(const fs::path& folder) {
    std::vector<SeedOperator> seeds;
    for (const fs::path& file : fs::directory_iterator(folder))
        if (file.extension() == ".cpp") seeds.push_back({file.stem(), read_text(file)});
    std::ranges::sort(seeds, {}, &SeedOperator::name);
    return seeds;
}

}  // namespace

std::string read_grammar(const fs::path& file) {
    std::istringstream lines(read_text(file));
    std::string own;
    std::string included;
    int number = 0;
    for (std::string line; std::getline(lines, line); own += line + '\n') {
        ++number;
        std::string word;
        std::string name;
        std::istringstream(line) >> word >> name;
        if (word != "@include") continue;
        const fs::path other = file.parent_path() / name;
        if (other.filename() != name || other.extension() != ".grammar" || !fs::exists(other))
            throw InputError(file.string() + ":" + std::to_string(number) +
                             ": @include needs the name of a .grammar file in the same folder");
        included += "@file " + name + "\n" + read_text(other) + "\n";
        line = "## " + line;
    }
    return own + included;
}

void load_components(ProblemSpec& spec, const fs::path& folder) {
    read_if_present(folder / "problem.md", spec.description);
    for (Component& component : spec.components) {
        read_if_present(folder / (component.name + ".md"), component.description);
        if (const fs::path file = folder / (component.name + ".grammar"); fs::exists(file))
            component.grammar = read_grammar(file);
        const fs::path seeds = folder / "seeds" / component.name;
        if (fs::is_directory(seeds)) component.seeds = read_seeds(seeds);
    }
    if (fs::is_directory(folder / "shipped")) spec.shipped = folder / "shipped";
}

void load_components(ProblemSpec& spec) {
    load_components(spec, resource_dir() / "data" / spec.name);
}

}  // namespace coevo
