#pragma once

#include <coevo/runtime.hpp>

namespace coevo::ttp::detail {

/// The logarithm of a uniform number, from a table of its quantiles.
double log_uniform(Rng& rng);

}  // namespace coevo::ttp::detail
