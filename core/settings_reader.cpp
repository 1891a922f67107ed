#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <set>
#include <sstream>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "core/setting_hints.hpp"
#include "core/setting_table.hpp"

namespace coevo {
namespace {

constexpr std::string_view prices_key = "model.prices";

std::string trimmed(std::string_view text) {
    const auto first = text.find_first_not_of(" \t");
    if (first == std::string_view::npos) return "";
    return std::string(text.substr(first, text.find_last_not_of(" \t") - first + 1));
}

/// Names are matched without regard to letter case, and '-' stands for '_'.
std::string normal(std::string_view name) {
    std::string result = trimmed(name);
    for (char& c : result)
        c = c == '-' ? '_' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return result;
}

std::string_view last_part(std::string_view key) {
    return key.substr(key.rfind('.') + 1);
}

/// The full key for "section.name", or for a name that only one section has.
std::optional<std::string> known_key(const std::string& key) {
    std::vector<std::string> matches;
    for (const SettingDescription& known : describe_settings({})) {
        if (known.key == key) return key;
        if (last_part(known.key) == key) matches.push_back(known.key);
    }
    if (matches.size() > 1)
        throw InputError(fmt::format("'{}' could be {} or {}", key, matches[0], matches[1]));
    return matches.empty() ? std::nullopt : std::optional(matches[0]);
}

std::string full_key(const std::string& key) {
    if (auto known = known_key(key)) return *known;
    throw InputError(fmt::format("there is no setting '{}'; {}", key, setting_hint(key)));
}

/// What text in quotes means without them, under the key "value"; an empty table if it is not a
/// number or a truth value. Scripts and spreadsheets quote everything.
toml::table unquoted(const toml::node& node) {
    if (!node.is_string()) return {};
    std::string text = trimmed(node.as_string()->get());
    if (text.find_first_of("#\n") != std::string::npos) return {};
    if (text.starts_with('.')) text.insert(0, "0");
    // A comma before three digits may stand between thousands.
    if (const std::size_t comma = text.find(',');
        comma != std::string::npos && (text.starts_with("0,") || text.size() - comma != 4))
        text[comma] = '.';
    for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    try {
        toml::table parsed = toml::parse("value = " + text);
        return parsed["value"].is_number() || parsed["value"].is_boolean() ? parsed : toml::table();
    } catch (const toml::parse_error&) {
        return {};
    }
}

template <class Number>
Number number_of(const toml::node& given, const SettingField& field) {
    const toml::table plain = unquoted(given);
    const toml::node& node = plain.empty() ? given : plain.at("value");
    const std::optional<double> real =
        node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.value<double>();
    constexpr bool whole = std::is_integral_v<Number>;
    if (!real || !(*real >= field.low && *real <= field.high) ||
        (whole && *real != std::floor(*real)))
        throw InputError(fmt::format("{} must be a {}number from {} to {}", field.key,
                                     whole ? "whole " : "", field.low, field.high));
    return node.is_integer() ? static_cast<Number>(node.as_integer()->get())
                             : static_cast<Number>(*real);
}

void convert(const toml::node& given, const SettingField& field, bool& value) {
    const toml::table plain = unquoted(given);
    const toml::node& node = plain.empty() ? given : plain.at("value");
    if (!node.is_boolean()) throw InputError(fmt::format("{} must be true or false", field.key));
    value = node.as_boolean()->get();
}

/// TOML's integers end at 2^63, so a larger seed is written as a string.
void convert(const toml::node& node, const SettingField& field, std::uint64_t& value) {
    const std::string digits =
        node.is_integer() ? std::to_string(node.as_integer()->get()) : node.value_or(std::string());
    const char* const end = digits.data() + digits.size();
    const auto read = std::from_chars(digits.data(), end, value);
    if (read.ptr != end || read.ec != std::errc{})
        throw InputError(fmt::format("{} must be a whole number, at least 0", field.key));
}

void convert(const toml::node& node, const SettingField& field, std::string& value) {
    if (field.key == "model.extra_body" && node.is_table()) {
        std::ostringstream json;
        json << toml::json_formatter(*node.as_table());
        value = json.str();
        return;
    }
    if (!node.is_string()) throw InputError(fmt::format("{} must be text in quotes", field.key));
    value = node.as_string()->get();
    if (field.key == "selection.scheme") value = normal(value);
}

template <class Number>
void convert(const toml::node& node, const SettingField& field, Number& value) {
    value = number_of<Number>(node, field);
}

void convert(const toml::node& node, const SettingField& field, std::optional<double>& value) {
    const bool unset = node.is_string() && node.as_string()->get().empty();
    value = unset ? std::nullopt : std::optional(number_of<double>(node, field));
}

template <class Item>
void convert(const toml::node& node, const SettingField& field, std::vector<Item>& items) {
    items.clear();
    if (!node.is_array()) return convert(node, field, items.emplace_back());
    for (const toml::node& item : *node.as_array()) convert(item, field, items.emplace_back());
}

void read_prices(const toml::node& node, std::map<std::string, Price>& prices) {
    const auto table_of = [](const toml::node& each) -> const toml::table& {
        if (each.is_table()) return *each.as_table();
        throw InputError(R"(model.prices must read {"openai:MODEL" = {input = 1, output = 4}})");
    };
    for (const auto& [writer, entries] : table_of(node)) {
        Price& price = prices[std::string(writer.str())];
        for (const auto& [name, value] : table_of(entries)) {
            const auto amount = number_of<double>(value, {.key = "a price", .high = 1e9});
            const std::string kind = normal(name.str());
            if (kind == "input")
                price.input = amount;
            else if (kind == "output")
                price.output = amount;
            else if (kind == "cached_input")
                price.cached_input = amount;
            else
                throw InputError(
                    fmt::format("a price has input, output and cached_input, but no "
                                "'{}'; a writer's name needs quotes",
                                name.str()));
        }
    }
}

SettingField field_of(Settings& settings, const std::string& key) {
    const std::vector<SettingField> fields = setting_fields(settings);
    return *std::ranges::find(fields, key, &SettingField::key);
}

void assign(Settings& settings, const std::string& key, const toml::node& node) {
    if (key == prices_key) return read_prices(node, settings.model.prices);
    const SettingField field = field_of(settings, key);
    std::visit([&](auto* value) { convert(node, field, *value); }, field.target);
}

/// Makes the paths that `key` holds start from `folder`.
void anchor(Settings& settings, const std::string& key, const std::filesystem::path& folder) {
    const auto rebase = [&](std::string& path) {
        if (!path.empty()) path = folder / path;
    };
    if (key == "instances.train") std::ranges::for_each(settings.instances.train, rebase);
    if (key == "instances.validation") std::ranges::for_each(settings.instances.validation, rebase);
    if (key == "instances.test") std::ranges::for_each(settings.instances.test, rebase);
    if (key == "model.ca_file") rebase(settings.model.ca_file);
    if (key == "model.prompt_dir") rebase(settings.model.prompt_dir);
    if (key == "pair" && settings.pair != "seed" && settings.pair != "shipped")
        rebase(settings.pair);
}

/// A first line of prose. One that starts with a setting's name is a mistake instead.
bool is_title(const std::string& line) {
    if (line.find_first_of("=[") != std::string::npos) return false;
    const std::string word = normal(line.substr(0, line.find_first_of(" \t:")));
    return !resembles_setting(word);
}

/// Blanks a title and a closing EOF, and lowers True and False. Lines keep their numbers.
std::string tidied(const std::string& text) {
    std::istringstream lines(text);
    std::string result;
    bool first = true;
    bool in_long_string = false;
    for (std::string line; std::getline(lines, line); result += line + '\n') {
        for (const char* quotes : {R"(""")", "'''"})
            for (auto at = line.find(quotes); at != std::string::npos;
                 at = line.find(quotes, at + 3))
                in_long_string = !in_long_string;
        const std::string content = trimmed(line.substr(0, line.find('#')));
        if (in_long_string || content.empty()) continue;
        if ((std::exchange(first, false) && is_title(content)) || normal(content) == "eof")
            line.clear();
        if (const auto sign = content.find('='); sign != std::string::npos) {
            const std::string value = normal(content.substr(sign + 1));
            if (value == "true" || value == "false") line = content.substr(0, sign + 1) + value;
        }
    }
    return result;
}

/// What a command line's value means for a setting of this type; text needs no quotes there.
toml::table parse_value(const SettingField::Target& target, const std::string& text) {
    const bool is_text = std::holds_alternative<std::string*>(target);
    const bool is_texts = std::holds_alternative<std::vector<std::string>*>(target);
    if (is_text && !text.starts_with('"')) return toml::table{{"value", text}};
    if (is_texts && !text.starts_with('[') && !text.starts_with('"')) {
        toml::array items;
        std::istringstream list(text);
        for (std::string item; std::getline(list, item, ',');) items.push_back(trimmed(item));
        return toml::table{{"value", items}};
    }
    std::string value = std::holds_alternative<bool*>(target) ? normal(text) : text;
    if (std::holds_alternative<std::vector<int>*>(target) && !text.starts_with('['))
        value = "[" + text + "]";
    try {
        return toml::parse("value = " + value);
    } catch (const toml::parse_error&) {
        return toml::table{{"value", text}};
    }
}

}  // namespace

void read_settings(Settings& settings, std::string_view bytes, const std::string& file) {
    toml::table document;
    try {
        document = toml::parse(tidied(decode_text(bytes, file)));
    } catch (const toml::parse_error& error) {
        throw InputError(
            fmt::format("{}:{}: {}", file, error.source().begin.line, error.description()));
    }
    std::set<std::string> seen;
    const auto read = [&](const std::string& name, const toml::node& node) {
        try {
            const std::string key = full_key(name);
            if (!seen.insert(key).second) throw InputError(key + " is set twice");
            assign(settings, key, node);
            anchor(settings, key, std::filesystem::path(file).parent_path());
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}:{}: {}", file, node.source().begin.line, error.what()));
        }
    };
    for (const auto& [name, node] : document) {
        const std::string outer = normal(name.str());
        if (!node.is_table() || outer == "prices" || outer == "extra_body") {
            read(outer, node);
            continue;
        }
        for (const auto& [inner, value] : *node.as_table())
            read(outer + "." + normal(inner.str()), value);
    }
}

void assign_setting(Settings& settings, std::string_view assignment) {
    const auto sign = assignment.find('=');
    if (sign == std::string_view::npos)
        throw InputError(fmt::format("'{}' is not of the form name=value", assignment));
    const std::string key = full_key(normal(assignment.substr(0, sign)));
    const SettingField::Target type = key == prices_key
                                          ? SettingField::Target(&settings.limits.max_cost)
                                          : field_of(settings, key).target;
    assign(settings, key, *parse_value(type, trimmed(assignment.substr(sign + 1))).get("value"));
}

}  // namespace coevo
