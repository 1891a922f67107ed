#include "env/ttp/search/trajectory.hpp"

extern "C" void coevo_trajectory(const coevo::TrajectoryCall& call, coevo::TrajectoryHost& host) {
    coevo::ttp::run_trajectory(call, host);
}
