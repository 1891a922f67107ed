#pragma once

#include "core/method/contribution.hpp"
#include "core/store/tables.hpp"

namespace coevo {

/// Runs two teams on the test set. Only the row's cases, figures and example are filled in.
/// With `leave_one_out`, it also measures what each member of the best team adds.
TestRow run_test(const Team& seed_team, const Team& best_team, Trials& trials,
                 LeaveOneOut* leave_one_out = nullptr);

}  // namespace coevo
