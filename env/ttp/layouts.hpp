#pragma once

#include <coevo/runtime.hpp>
#include <vector>

#include "env/tsp/geometry.hpp"

namespace coevo::ttp {

enum class Layout { uniform, clustered, grid };

/// Cities with whole coordinates in a square of about `side`. A grid is like a drilled board:
/// rows and blocks of holes at one pitch.
std::vector<tsp::Point> place_cities(Layout layout, int count, double side, Rng& rng);

}  // namespace coevo::ttp
