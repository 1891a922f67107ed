#pragma once

#include <filesystem>

#include "base/stop.hpp"
#include "core/problem.hpp"

namespace coevo::engine {

/// The problem in `folder`, which holds a problem.toml. Its reader, generator and scorer are
/// compiled, tried out, and from then on run in processes of their own, which hold no operator.
/// Throws InputError for a mistake in the problem. This program must call serve_if_worker.
ProblemPtr load_user_problem(const std::filesystem::path& folder, const StopToken& stop = {});

}  // namespace coevo::engine
