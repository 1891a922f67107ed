#include "core/records.hpp"

#include <array>

namespace coevo {

std::string_view action_name(Action action) {
    constexpr std::array names{"create", "tune", "redesign", "crossover", "joint"};
    return names.at(static_cast<std::size_t>(action));
}

Interval in_points(const Interval& rewards) {
    return {100 * rewards.mean, 100 * rewards.low, 100 * rewards.high};
}

std::string team_name(const TeamIds& team) {
    std::string name;
    for (const OperatorId id : team) name += (name.empty() ? "" : "+") + std::to_string(id);
    return name;
}

void add(Usage& total, const Usage& more) {
    total.input_tokens += more.input_tokens;
    total.cached_tokens += more.cached_tokens;
    total.output_tokens += more.output_tokens;
    total.estimated = total.estimated || more.estimated;
    total.cost += more.cost;
}

}  // namespace coevo
