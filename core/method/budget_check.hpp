#pragma once

#include "core/method/trials.hpp"

namespace coevo {

/// Tries the smallest and the largest instance of each set with `team`. Throws InputError, with a
/// budget that would do, if setting up uses so much of the work that no operator is called.
void check_budget(const InstanceSets& sets, const Team& team, const Settings& settings,
                  Evaluator& evaluator, const StopToken& stop);

}  // namespace coevo
