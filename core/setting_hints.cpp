#include "core/setting_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "core/settings.hpp"

namespace coevo {
namespace {

using Keys = std::vector<std::string>;

std::string_view name_of(std::string_view key) {
    return key.substr(key.rfind('.') + 1);
}

/// With its dot; empty for a key outside the sections.
std::string_view section_of(std::string_view key) {
    return key.substr(0, key.rfind('.') + 1);
}

/// Letters added, dropped, changed or swapped with a neighbour (optimal string alignment).
std::size_t slips(std::string_view a, std::string_view b) {
    std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            cost[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost.back().back();
}

template <class Test>
Keys keys_that(Test passes) {
    Keys keys;
    for (const SettingDescription& setting : describe_settings({}))
        if (passes(setting.key)) keys.push_back(setting.key);
    return keys;
}

bool has_word(std::string_view name, std::string_view word) {
    return fmt::format("_{}_", name).find(fmt::format("_{}_", word)) != std::string::npos;
}

/// Misspelt by up to a quarter of its letters; or else a part of a longer name, or the reverse.
Keys keys_like(std::string_view name) {
    for (std::size_t allowed = 0; allowed <= std::min<std::size_t>(name.size() / 4, 2); ++allowed) {
        Keys keys =
            keys_that([&](std::string_view key) { return slips(name, name_of(key)) == allowed; });
        if (!keys.empty()) return keys;
    }
    return keys_that([&](std::string_view key) {
        return has_word(name_of(key), name) || has_word(name, name_of(key)) ||
               (name.size() >= 3 && name_of(key).starts_with(name));
    });
}

/// For the words that people bring from other solvers, which no likeness of letters would find.
std::string advice_on(std::string_view key) {
    const std::string_view name = name_of(key);
    const auto among = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::find(words, name) != words.end();
    };
    if (among({"time", "seconds", "timeout", "duration", "time_limit", "timelimit", "max_seconds",
               "budget"})) {
        if (section_of(key) == "model.") return "did you mean 'model.total_seconds'?";
        return "a trajectory's budget is 'trajectory.work', where 1e9 is about a second, and "
               "'limits.max_time' limits a whole run";
    }
    if (among({"jobs", "threads", "cores", "workers"})) return "use the flag --jobs";
    if (among({"out", "preset"})) return fmt::format("use the flag --{}", name);
    if (among({"model", "writer", "provider"})) return "did you mean 'llm'?";
    if (among({"key", "api_key"})) return "a key is read from the provider's environment variable";
    return "";
}

}  // namespace

std::string setting_hint(std::string_view key) {
    if (std::string advice = advice_on(key); !advice.empty()) return advice;
    const auto in_section = [&](std::string_view known) {
        return section_of(known) == section_of(key);
    };
    Keys keys = keys_like(name_of(key));
    const bool has_section = !section_of(key).empty();
    if (has_section && std::ranges::any_of(keys, in_section))
        std::erase_if(keys, std::not_fn(in_section));
    if (!keys.empty()) {
        const bool misplaced = keys.size() == 1 && has_section && section_of(keys[0]).empty();
        return fmt::format("did you mean '{}'{}?", fmt::join(keys, "' or '"),
                           misplaced ? ", above the first [section]" : "");
    }
    const std::string section =
        has_section ? std::string(section_of(key)) : fmt::format("{}.", key);
    Keys names = keys_that([&](std::string_view known) { return section_of(known) == section; });
    if (names.empty()) return "docs/settings.md lists them all, as does any run's config.toml";
    for (std::string& name : names) name.erase(0, section.size());
    return fmt::format("[{}] has {}", section.substr(0, section.size() - 1),
                       fmt::join(names, ", "));
}

bool resembles_setting(std::string_view word) {
    return !keys_that([&](std::string_view key) {
                return slips(name_of(word), name_of(key)) <= 1;
            }).empty();
}

}  // namespace coevo
