#pragma once

#include <string>
#include <vector>

#include "core/method/task_pool.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// The operators that a new run starts from: those of `pair`, if it is not empty, and then the
/// problem's seeds, each validated and without repeats. When there are no `tools`, seeds that need
/// them are left out. Throws InputError for any other operator that is rejected.
Seeds gather_seeds(const ProblemSpec& spec, const Team& pair, bool tools, Evaluator& evaluator);

/// Validates operators from a run's record and sets their fingerprints. Throws InputError.
void validate_stored(std::vector<OperatorRecord>& records, Evaluator& evaluator, TaskPool& pool);

}  // namespace coevo
