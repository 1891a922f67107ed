#pragma once

#include <memory>

#include "cluster/link.hpp"
#include "core/evaluator.hpp"

namespace coevo::cluster {

/// On rank 0: sets up every rank for `problem`, and gives each call to the slot that has been free
/// the longest. With `jobs` 0, a rank has one slot for each CPU of its share.
std::unique_ptr<Evaluator> spread_evaluator(Link& link, const ProblemPtr& problem, int jobs,
                                            bool no_tools, const StopToken& stop);

}  // namespace coevo::cluster
