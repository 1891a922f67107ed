#pragma once

#include "core/trajectory.hpp"

namespace coevo::tpp {

/// A TrajectoryEntry for a tour operator and a purchase operator, in that order.
void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host);

}  // namespace coevo::tpp
