#pragma once

#include <coevo/runtime.hpp>
#include <vector>

#include "env/tsp/geometry.hpp"

namespace coevo::ttp {

enum class Layout { uniform, clustered, grid, dense, lines };

/// Cities with whole coordinates in a square of about `side`. A grid is like a drilled board:
/// rows and blocks of holes at one pitch. Dense patches are filled lattices, far apart. Lines are
/// long parallel rows, single or double, among a few stray cities.
std::vector<tsp::Point> place_cities(Layout layout, int count, double side, Rng& rng);

}  // namespace coevo::ttp
