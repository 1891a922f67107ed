#pragma once

#include <span>
#include <string>
#include <vector>

#include "env/tsp/geometry.hpp"

namespace coevo::text {

/// A closed tour on a map. Its first node is drawn as the depot.
struct TourMap {
    std::string title;
    std::span<const tsp::Point> points;  ///< Nodes outside the tour are drawn faintly.
    std::span<const int> tour;

    /// Optional, for each tour position: the colour of the edge that leaves it, 0..1.
    std::vector<double> shades;
    std::string shade_label;
    /// Optional, for each node: the area of its marker, on any scale; 0 draws a plain dot.
    std::vector<double> marks;
    std::string mark_label;
    /// Optional: a step chart under the map, with x and y in 0..1 and x ascending.
    std::vector<tsp::Point> profile;
    std::string profile_label;
};

/// A standalone SVG picture, with all text escaped.
std::string draw(const TourMap& map);

}  // namespace coevo::text
