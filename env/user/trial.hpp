#pragma once

#include "env/user/manifest.hpp"
#include "env/user/problem.hpp"

namespace coevo::user {

/// Runs every function of a problem on a few instances, and its check on damaged solutions.
/// Throws InputError for the first mistake, naming the file and line of the function at fault.
void try_out(const Manifest& manifest, const Judge& judge);

}  // namespace coevo::user
