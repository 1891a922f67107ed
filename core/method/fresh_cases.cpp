#include "core/method/fresh_cases.hpp"

#include <algorithm>

namespace coevo {

FreshCases::FreshCases(const Selection::Parts& parts, Families& families, const RunInfo& info)
    : Selection(parts),
      families_(families),
      info_(info),
      tuner_(trials_, families, settings_.tuning.variants) {}

bool FreshCases::wants_validation() const {
    // The leader changes in nearly every generation, and each validation compiles it.
    constexpr int period = 4;
    const int generation = state_.record.generation;
    return generation <= 2 || generation % period == 0;
}

int FreshCases::learning_cases() const {
    return settings_.tuning.cases > 0 ? settings_.tuning.cases
                                      : (3 * trials_.cases(Role::training) + 7) / 8;
}

std::int64_t FreshCases::first_case() const {
    return std::int64_t{state_.record.generation} * learning_cases();
}

void FreshCases::anticipate() {
    for (int at = 0; at < learning_cases(); ++at)
        trials_.anticipate({{Role::training, first_case() + at}}, at);
}

bool FreshCases::evolves(int component) const {
    return std::ranges::count(settings_.ablation.freeze, info_.components[component]) == 0;
}

OperatorRecord FreshCases::record_of(int component, const Variant& variant,
                                     std::string_view action) const {
    return {.component = component,
            .action = std::string(action),
            .writer = "composer",
            .idea = variant.idea,
            .source = variant.source,
            .fingerprint = fingerprint_of(variant.source)};
}

}  // namespace coevo
