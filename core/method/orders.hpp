#pragma once

#include <vector>

#include "core/run_state.hpp"
#include "core/settings.hpp"

namespace coevo {

/// One new operator, or one new team, that a writer is asked for.
struct Order {
    WriteRequest request;  ///< Of the first attempt.
    std::size_t writer = 0;
    std::vector<OperatorId> parents;
};

/// The components that are not frozen. Throws InputError for an unknown name, or if none is left.
std::vector<int> evolving_components(const std::vector<std::string>& components,
                                     const Settings& settings);

/// Decides how to refill the populations of the `bred` components (paper, 3.5): actions, parents
/// and writers. Requests are numbered from the record's next_request, and room is left for their
/// repairs.
std::vector<Order> plan_orders(RunState& state, const Settings& settings, int components,
                               const std::vector<int>& bred);

/// Equal for requests that ask the same of the same code, so that one reply can serve both.
std::string request_digest(const WriteRequest& request);

}  // namespace coevo
