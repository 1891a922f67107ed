#pragma once

#include "core/method/trials.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// Runs the best team and the best seed team on the test set, and stores the result.
void run_final_test(const GenerationRecord& last, Trials& trials, RunStore& store);

}  // namespace coevo
