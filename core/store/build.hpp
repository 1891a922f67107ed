#pragma once

#include <string>

#include "core/records.hpp"

namespace coevo {

/// The version and a digest, as in "0.1.0+3fa94c01b27e5d68". It changes whenever a run's numbers
/// could: with the sources, headers, data, compiler, flags, LLVM or the standard library.
const std::string& this_build();

/// Why this build may not reproduce a run's numbers, as a clause; empty if it alone made the run.
std::string other_build_notice(const RunInfo& run);

/// Why a run does not claim to be repeatable; empty if it does.
std::string why_not_repeatable(const RunInfo& run);

}  // namespace coevo
