#include "env/components.hpp"

#include <algorithm>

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

void load_components(ProblemSpec& spec, const fs::path& folder) {
    read_if_present(folder / "problem.md", spec.description);
    for (Component& component : spec.components) {
        read_if_present(folder / (component.name + ".md"), component.description);
        read_if_present(folder / (component.name + ".grammar"), component.grammar);
        const fs::path seeds = folder / "seeds" / component.name;
        if (fs::is_directory(seeds)) component.seeds = read_seeds(seeds);
    }
    if (fs::is_directory(folder / "shipped")) spec.shipped = folder / "shipped";
}

void load_components(ProblemSpec& spec) {
    load_components(spec, resource_dir() / "data" / spec.name);
}

}  // namespace coevo
