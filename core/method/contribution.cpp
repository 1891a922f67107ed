#include "core/method/contribution.hpp"

#include <fmt/core.h>

#include "base/cpp_tokens.hpp"

namespace coevo {
namespace {

/// An operator's parameters are the components in order, and then the environment.
std::string own_parameter(const Component& component, int index) {
    const std::vector<CppToken> tokens = cpp_tokens(component.parameters);
    int angles = 0;
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        const std::string_view word = tokens[at].text;
        angles += word == "<" ? 1 : word == ">" ? -1 : word == ">>" ? -2 : 0;
        if (word == "," && angles == 0 && index-- == 0) return std::string(tokens[at - 1].text);
    }
    return "";
}

}  // namespace

LeaveOneOut::LeaveOneOut(const ProblemSpec& spec, Trials& trials, Families& families)
    : trials_(trials), families_(families) {
    for (int index = 0; index < std::ssize(spec.components) && spec.components.size() > 1;
         ++index) {
        const Component& component = spec.components[index];
        idle_.push_back(
            {fmt::format("{} {}({}) {{ return {}; }}\n", component.result, component.function,
                         component.parameters, own_parameter(component, index))});
    }
}

std::vector<std::vector<TrialResult>> LeaveOneOut::run(const std::vector<Code>& team, Case first,
                                                       int count) {
    std::vector<std::shared_future<bool>> checks;
    for (int component = 0; component < std::ssize(idle_); ++component)
        checks.push_back(families_.compiles(component, idle_[component]));
    for (const std::shared_future<bool>& compiles : checks)
        if (!compiles.get()) return {};

    std::vector<Trial> trials;
    for (std::size_t absent = 0; absent < idle_.size(); ++absent)
        for (int at = 0; at < count; ++at) {
            Trial& trial = trials.emplace_back(Trial{{first.role, first.number + at}});
            for (std::size_t member = 0; member < team.size(); ++member)
                trial.add(member == absent ? idle_[member] : team[member]);
        }
    const std::vector<TrialResult> results = trials_.run(trials);
    std::vector<std::vector<TrialResult>> by_component;
    for (auto from = results.begin(); from != results.end(); from += count)
        by_component.emplace_back(from, from + count);
    return by_component;
}

}  // namespace coevo
