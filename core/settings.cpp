#include "core/settings.hpp"

#include <fmt/core.h>

#include <limits>

#include "base/errors.hpp"
#include "core/setting_table.hpp"
#include "core/trajectory.hpp"

namespace coevo {
namespace {

std::string as_toml(const std::string& text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') quoted += '\\';
        const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
        quoted += control ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
    }
    return quoted + '"';
}

template <class Number>
    requires std::is_arithmetic_v<Number>
std::string as_toml(Number number) {
    std::string text = fmt::format("{}", number);
    if constexpr (std::is_same_v<Number, std::uint64_t>)
        if (number > std::numeric_limits<std::int64_t>::max()) return as_toml(text);
    return text;
}

std::string as_toml(const std::optional<double>& number) {
    return number ? as_toml(*number) : "";
}

template <class Item>
std::string as_toml(const std::vector<Item>& items) {
    std::string list;
    for (const Item& item : items) list += (list.empty() ? "" : ", ") + as_toml(item);
    return "[" + list + "]";
}

std::string as_toml(const std::map<std::string, Price>& prices) {
    std::string table;
    for (const auto& [writer, price] : prices)
        table += fmt::format(
            "{}{} = {{input = {}, output = {}{}}}", table.empty() ? "" : ", ", as_toml(writer),
            price.input, price.output,
            price.cached_input ? ", cached_input = " + as_toml(price.cached_input) : "");
    return "{" + table + "}";
}

void refuse_password(const std::string& key, std::string_view address, const char* way_out) {
    if (const auto scheme = address.find("://"); scheme != std::string_view::npos)
        address.remove_prefix(scheme + 3);
    if (address.substr(0, address.find('/')).find('@') != std::string_view::npos)
        throw InputError(key + " holds a login, which would be stored with the run; " + way_out);
}

}  // namespace

void apply_preset(Settings& settings, std::string_view name) {
    if (name == "default") return;
    if (name != "paper")
        throw InputError(fmt::format("there is no preset '{}'; use default or paper", name));
    settings.generations = 200;
    settings.instances.train_count = 16;
    settings.instances.validation_count = 12;
    settings.instances.test_count = 16;
    settings.instances.sizes = {50};
    settings.instances.kind = "paper";
    settings.trajectory = {.restarts = 3,
                           .work = 60 * work_per_second,
                           .iterations = 100,
                           .slices = 100,
                           .test_work = 100 * work_per_second,
                           .test_iterations = 500};
    settings.selection.scheme = "paper";
    settings.selection.partner_suggestion_weight = 0.5;
    settings.breeding.population = 5;
    settings.breeding.prune = 2;
    settings.breeding.founding = 0;
}

void check_settings(const Settings& settings) {
    const auto& breeding = settings.breeding;
    const std::string& scheme = settings.selection.scheme;
    if (scheme != "pooled" && scheme != "race" && scheme != "paper")
        throw InputError("selection.scheme is '" + scheme + "'; use pooled, race or paper");
    if (settings.tuning.variants == 1)
        throw InputError(
            "tuning.variants is 1, which leaves nothing to compare; use 2 or more, or 0");
    if (breeding.prune >= breeding.population)
        throw InputError(
            fmt::format("breeding.prune is {}, which leaves no parent in a "
                        "breeding.population of {}",
                        breeding.prune, breeding.population));
    if (breeding.mutation + breeding.crossover + breeding.joint <= 0)
        throw InputError("breeding.mutation, crossover and joint are all 0; raise one");
    if (settings.llm.empty()) throw InputError("llm names no writer; the default is composer");
    refuse_password("model.proxy", settings.model.proxy, "set https_proxy instead");
    refuse_password("model.base_url", settings.model.base_url,
                    "put the key in the provider's variable instead");
}

std::vector<SettingDescription> describe_settings(const Settings& settings) {
    Settings copy = settings;
    std::vector<SettingDescription> all;
    for (const SettingField& field : setting_fields(copy)) {
        const bool resumable = field.key == "generations" || field.key == "llm" ||
                               field.key.starts_with("limits.") || field.key.starts_with("model.");
        all.push_back({std::string(field.key),
                       std::visit([](auto* value) { return as_toml(*value); }, field.target),
                       std::string(field.help), resumable});
    }
    all.push_back({"model.prices", as_toml(settings.model.prices),
                   "Money for a million tokens, by writer: input, output and cached_input", true});
    return all;
}

std::string write_settings(const Settings& settings) {
    std::string text;
    std::string section;
    for (const SettingDescription& setting : describe_settings(settings)) {
        const std::size_t name_at = setting.key.find('.') + 1;
        if (name_at > 0 && setting.key.substr(0, name_at - 1) != section) {
            section = setting.key.substr(0, name_at - 1);
            text += "\n[" + section + "]\n";
        }
        const std::string name = setting.key.substr(name_at);
        text += "# " + setting.help + "\n";
        text += setting.value.empty() ? "# " + name + " =\n" : name + " = " + setting.value + "\n";
    }
    return text;
}

}  // namespace coevo
