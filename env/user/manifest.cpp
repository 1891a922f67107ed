#include "env/user/manifest.hpp"

#include <toml++/toml.h>
#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "core/trajectory.hpp"
#include "env/components.hpp"
#include "env/user/general_search.hpp"
#include "env/user/sources.hpp"

namespace coevo::user {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t largest_size = 10'000'000;

// The prompts' API section is the user's header, in which these inherited members do not appear.
constexpr const char* inherited_tools = R"(

Besides what the header shows, FastEnv has:
- `env.instance`: the Instance.
- `env.evaluate(solution)`, or with the components in order: the objective, or the worst infinity
  when the solution is not feasible.
- `env.shared.suggest(solution)`: offers a whole Solution, which is kept if feasible and better.
- `env.rng`: random numbers, with `.below(n)` and `.uniform()`; it also suits std::shuffle.
- `env.should_stop()`: this call's share of the budget is spent. Test it in every search loop.
- `env.progress()`: how far the trajectory has come, 0..1.
)";

std::string read_text(const fs::path& path) {
    return decode_text(read_file(path), path.string());
}

bool is_identifier(std::string_view text) {
    constexpr std::string_view letters =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos &&
           (text[0] < '0' || text[0] > '9');
}

/// Also one that is written as 5e5, or in quotes.
std::optional<double> number_in(const toml::node& node) {
    if (!node.is_string()) return node.value<double>();
    const std::string& text = node.as_string()->get();
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return number;
}

/// One table of the manifest, whose getters name the line of whatever they refuse.
class Section {
public:
    Section(const toml::table& table, fs::path file, std::vector<std::string_view> keys)
        : table_(table), file_(std::move(file)) {
        for (const auto& [key, value] : table_) {
            if (std::ranges::find(keys, key.str()) != keys.end()) continue;
            std::string known;
            for (const std::string_view name : keys)
                known += (known.empty() ? "" : ", ") + std::string(name);
            fail(key.str(), "is not a key here; the keys are " + known);
        }
    }

    bool has(std::string_view key) const { return table_.contains(key); }

    int line(std::string_view key) const {
        const toml::node* node = has(key) ? table_.get(key) : &table_;
        return std::max(1, static_cast<int>(node->source().begin.line));
    }

    [[noreturn]] void fail(std::string_view key, const std::string& cause) const {
        throw InputError(file_.string() + ":" + std::to_string(line(key)) + ": '" +
                         std::string(key) + "' " + cause);
    }

    std::string text(std::string_view key) const {
        if (!has(key)) fail(key, "is missing");
        if (!table_[key].is_string()) fail(key, "must be text in quotes");
        return **table_[key].as_string();
    }

    std::string text(std::string_view key, const std::string& fallback) const {
        return has(key) ? text(key) : fallback;
    }

    bool flag(std::string_view key) const {
        if (has(key) && !table_[key].is_boolean()) fail(key, "must be true or false");
        return table_[key].value_or(false);
    }

    std::string identifier(std::string_view key) const {
        std::string name = text(key);
        if (!is_identifier(name))
            fail(key, "must be a C++ name of letters, digits and _, which '" + name + "' is not");
        return name;
    }

    std::int64_t count(std::string_view key, std::int64_t fallback, std::int64_t most) const {
        return has(key) ? count_in(key, *table_.get(key), most) : fallback;
    }

    std::int64_t count_in(std::string_view key, const toml::node& node, std::int64_t most) const {
        const std::optional<double> value = number_in(node);
        if (!value || *value < 1 || *value > static_cast<double>(most) ||
            *value != std::floor(*value))
            fail(key, "takes whole numbers in 1.." + std::to_string(most));
        return static_cast<std::int64_t>(*value);
    }

    const toml::array& list(std::string_view key) const {
        const toml::array* array = table_[key].as_array();
        if (array == nullptr || array->empty()) fail(key, "must be a list that is not empty");
        return *array;
    }

    /// Files stay inside the folder, so that a copy of the folder is the whole problem.
    fs::path file_in_folder(std::string_view key, const std::string& name) const {
        const fs::path path = fs::path(name).lexically_normal();
        if (path.empty() || path.is_absolute() || *path.begin() == "..")
            fail(key, "must name a file inside the problem's folder");
        std::error_code error;
        if (!fs::is_regular_file(file_.parent_path() / path, error))
            fail(key, "names " + name + ", but there is no such file");
        return path;
    }

private:
    const toml::table& table_;
    fs::path file_;
};

std::vector<SeedOperator> read_seeds(const fs::path& folder) {
    std::vector<SeedOperator> seeds;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        const fs::path& path = entry.path();
        if (path.extension() == ".cpp" && !path.filename().string().starts_with('.'))
            seeds.push_back({path.stem().string(), read_text(path)});
    }
    std::ranges::sort(seeds, {}, &SeedOperator::name);
    return seeds;
}

Component read_component(const Section& section, const fs::path& folder) {
    Component component;
    component.name = section.identifier("name");
    if (component.name == "env") section.fail("name", "cannot be env, the name of the FastEnv");
    component.function = component.name + "_operator";
    component.result = section.identifier("type");
    component.description = section.text("description", "");
    component.seeds = read_seeds(folder / "seeds" / component.name);
    return component;
}

general::Hint read_hint(const Section& section) {
    using general::Hint;
    Hint hint;
    if (section.has("kind")) {
        static const std::map<std::string, Hint::Kind> kinds{{"order", Hint::order},
                                                             {"assignment", Hint::assignment},
                                                             {"subset", Hint::subset},
                                                             {"numbers", Hint::numbers},
                                                             {"fixed", Hint::fixed}};
        const auto found = kinds.find(section.text("kind"));
        if (found == kinds.end())
            section.fail("kind",
                         R"(must be "order", "assignment", "subset", "numbers" or "fixed")");
        hint.kind = found->second;
    }
    if (!section.has("range")) return hint;
    const toml::array& range = section.list("range");
    const std::optional<double> low = number_in(range.front());
    const std::optional<double> high = number_in(range.back());
    if (range.size() != 2 || !low || !high || !std::isfinite(*high - *low) || *low > *high)
        section.fail("range", "must be the lowest and the highest value, such as [0, 9]");
    return {hint.kind, true, *low, *high};
}

/// What the folder does not supply comes from the general search.
void add_search(const fs::path& folder, ProblemSpec& spec) {
    bool seedless = false;
    for (int index = 0; index < std::ssize(spec.components); ++index) {
        Component& component = spec.components[index];
        const fs::path grammar = folder / (component.name + ".grammar");
        component.grammar =
            fs::exists(grammar) ? read_grammar(grammar) : general_grammar(component, index);
        if (!component.seeds.empty()) continue;
        component.seeds = {general_seed(component, index)};
        seedless = true;
    }
    if (seedless) spec.description += general_tools();
}

void read_components(const Section& top, const fs::path& folder, ProblemSpec& spec,
                     Wiring& wiring) {
    if (!top.has("component") || !top.list("component").is_array_of_tables() ||
        top.list("component").size() > max_components)
        top.fail("component", "must appear 1 to " + std::to_string(max_components) +
                                  " times, each as a [[component]] table");
    std::string parameters;
    for (const toml::node& node : top.list("component")) {
        const Section section(*node.as_table(), folder / manifest_name,
                              {"name", "type", "description", "complete", "kind", "range"});
        Component component = read_component(section, folder);
        if (std::ranges::count(spec.components, component.name, &Component::name) > 0)
            section.fail("name", "is " + component.name + " for a second time");
        parameters += "const " + component.result + "& " + component.name + ", ";
        spec.components.push_back(std::move(component));
        wiring.components.push_back({section.line("name"),
                                     section.has("complete") ? section.identifier("complete") : "",
                                     read_hint(section)});
    }
    for (Component& component : spec.components) component.parameters = parameters + "FastEnv& env";
}

bool maximises(const Section& top) {
    std::string goal = top.text("goal");
    for (char& c : goal) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    if (goal == "maximise" || goal == "maximize") return true;
    if (goal == "minimise" || goal == "minimize") return false;
    top.fail("goal", "must be \"minimise\" or \"maximise\"");
}

void read_sizes(const Section& top, ProblemSpec& spec) {
    spec.tiny_size = static_cast<int>(top.count("tiny_size", 5, largest_size));
    spec.work_per_size = top.count("work_per_size", 500'000, 100 * work_per_second);
    if (!top.has("training_sizes")) {
        spec.training_sizes = {30, 50};
        return;
    }
    for (const toml::node& size : top.list("training_sizes"))
        spec.training_sizes.push_back(
            static_cast<int>(top.count_in("training_sizes", size, largest_size)));
}

toml::table parse(const fs::path& file) {
    if (!fs::exists(file))
        throw InputError(file.string() +
                         " does not exist; start a problem with: coevo-jit new DIR");
    try {
        return toml::parse(read_text(file));
    } catch (const toml::parse_error& error) {
        throw InputError(file.string() + ":" + std::to_string(error.source().begin.line) + ": " +
                         std::string(error.description()));
    }
}

}  // namespace

Manifest read_manifest(const fs::path& folder) {
    const toml::table table = parse(folder / manifest_name);
    const Section top(table, folder / manifest_name,
                      {"name", "title", "goal", "description", "extension", "tiny_size",
                       "training_sizes", "work_per_size", "samples", "skip_checks", "component"});
    Manifest manifest;
    ProblemSpec& spec = manifest.spec;
    spec.name = top.identifier("name");
    spec.title = top.text("title", spec.name);
    spec.maximise = maximises(top);
    spec.description = top.text("description") + inherited_tools;
    spec.extension = top.text("extension", ".txt");
    if (!spec.extension.starts_with('.') || !is_identifier("_" + spec.extension.substr(1)))
        top.fail("extension", "must be a dot and letters or digits, such as \".txt\"");
    read_sizes(top, spec);

    spec.folder = fs::canonical(folder);
    spec.header = spec.folder / "problem.hpp";
    spec.scope = "problem";
    if (!fs::is_regular_file(spec.header))
        throw InputError((folder / "problem.hpp").string() + " does not exist");
    if (fs::is_directory(spec.folder / "shipped")) spec.shipped = spec.folder / "shipped";

    if (top.has("samples"))
        for (const toml::node& sample : top.list("samples"))
            manifest.samples.push_back(
                spec.folder / top.file_in_folder("samples", sample.value_or(std::string())));

    Wiring wiring{.has_generator = manifest.samples.empty(),
                  .skips_checks = top.flag("skip_checks")};
    read_components(top, folder, spec, wiring);
    add_search(folder, spec);
    spec.driver_source = driver_source(spec, wiring);
    return manifest;
}

}  // namespace coevo::user
