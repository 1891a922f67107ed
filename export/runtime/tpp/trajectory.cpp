#include "env/tpp/search/trajectory.hpp"

extern "C" void coevo_trajectory(const coevo::TrajectoryCall& call, coevo::TrajectoryHost& host) {
    coevo::tpp::run_trajectory(call, host);
}
