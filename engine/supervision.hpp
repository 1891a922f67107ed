#pragma once

#include <string>
#include <vector>

#include "engine/local_evaluator.hpp"
#include "engine/worker_process.hpp"

namespace coevo::engine {

/// A task with its code compiled.
struct Assignment {
    const ProblemSpec& spec;
    const TrajectoryTask& task;
    std::string driver;
    std::vector<std::string> operators;
    bool checked = false;
};

struct Supervised {
    TrajectoryResult result;
    Claims claims;
    bool solution_refused = false;  ///< The fault is that the scorer refused the child's solution.
    std::string output;             ///< The end of what the child printed.
};

/// The request for an assignment, with limits that suit its instance and budget.
RunRequest make_request(const Assignment& assignment);

/// Runs one trajectory in a worker's child and decides what of it to believe. With no `watcher`
/// a stop throws Interrupted; with one it only ends the trajectory. A failure of the machine is
/// tried again, and in the end thrown as OutsideError.
Supervised supervise(WorkerProcess& worker, const Assignment& assignment, const Watcher* watcher);

}  // namespace coevo::engine
