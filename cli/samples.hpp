#pragma once

#include "core/problem.hpp"

namespace coevo::cli {

/// Whether the problem has no generator, so that Problem::generate answers with the sample that is
/// nearest in size.
bool has_only_samples(const ProblemSpec& spec);

/// Tells the user that `sample` takes the place of a generated instance.
void warn_of_sample(const Instance& sample, int wanted_size);

}  // namespace coevo::cli
