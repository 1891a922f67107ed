#pragma once

#include "cluster/link.hpp"

namespace coevo::cluster {

/// What stands before every request. Requests are laid out as in memory, so builds must be equal.
const std::string& build_identity();

/// Carries out rank 0's requests until it ends the job. Throws OutsideError when rank 0 is lost.
void work_for_rank_zero(Link& link, const StopToken& stop);

}  // namespace coevo::cluster
