#pragma once

#include "base/random.hpp"

namespace coevo {

/// The independent sequences that a run's seed gives rise to. Their numbers must not change.
enum class Stream { split, instances, cases, breeding, requests, pairing, tuning };

}  // namespace coevo
