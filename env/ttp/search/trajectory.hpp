#pragma once

#include "core/trajectory.hpp"

namespace coevo::ttp {

/// The TrajectoryEntry of the Traveling Thief Problem. Its operators are route, then pack.
void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host);

}  // namespace coevo::ttp
