#pragma once

#include <string>
#include <vector>

#include "core/run_state.hpp"

// What writers are told of the measurements. Nothing here depends on timing.
namespace coevo {

/// "+0.21 (95% interval +0.05 to +0.37) points", and "no clear difference" when that is so.
std::string describe_reward_lead(const Interval& lead);

/// Where an operator won and lost: a line for each size, or for the smaller and the larger half.
std::vector<std::string> leads_by_size(const std::vector<double>& leads,
                                       const std::vector<int>& sizes);

/// Likewise for the two best and the two worst kinds of instance. `kinds` is by case.
std::vector<std::string> leads_by_kind(const std::vector<double>& leads,
                                       const std::vector<std::vector<std::string>>& kinds);
/// How it did against its parent, and where it won and lost.
std::vector<std::string> comparisons_of(const OperatorRecord& record);

/// What the leader loses without its operator of this component.
std::optional<Interval> contribution(const RunState& state, int component);
/// Whether that is clearly small beside the largest contribution.
bool is_idle(const std::vector<Interval>& contributions, int component);

OperatorView view_of(const RunState& state, const OperatorRecord& record);

}  // namespace coevo
