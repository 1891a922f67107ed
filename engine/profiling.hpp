#pragma once

#include "core/work_profile.hpp"
#include "engine/link_cache.hpp"
#include "engine/object_store.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"

namespace coevo::engine {

/// Runs the task, under its work budget, with builds that book their work by function. It takes
/// the course that it would with the ordinary builds.
TeamProfile profile_team(const ProblemSpec& spec, const TrajectoryTask& task, ObjectStore& objects,
                         WorkerPool& workers);

/// The worker's side of that. The child publishes its books in place of solutions.
RunReply profile_confined(const RunRequest& request, LinkCache& links, Record& record);

}  // namespace coevo::engine
