#pragma once

#include <string>
#include <vector>

#include "core/store/run_store.hpp"
#include "core/tuning/families.hpp"

namespace coevo {

/// The operators that a new run starts from: those of `pair`, if it is not empty, and then the
/// problem's seeds, each validated and without repeats. When there are no `tools`, seeds that need
/// them are left out. Throws InputError for any other operator that is rejected.
Seeds gather_seeds(const ProblemSpec& spec, const Team& pair, bool tools, Evaluator& evaluator,
                   const StopToken& stop = {});

/// Validates operators from a run's record. Throws InputError.
void validate_stored(const std::vector<OperatorRecord>& records, Families& families);

}  // namespace coevo
