#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "env/text/number_lists.hpp"

namespace coevo::text {

/// The lists of a file that are not yet read.
using ListsLeft = std::span<const NumberList>;

struct FiledTour {
    std::vector<int> nodes;  ///< From 0. Neither judged nor rotated; a repeat at the end is kept.
    int line = 0;
    bool zero_based = false;  ///< The file's numbers were: it holds a 0.
    bool cycle = false;       ///< In the form of a TSP solver, which may begin anywhere.
    bool counted = false;     ///< Its length stood before it.
};

enum class Visits { all, some };

/// Takes a tour through `size` nodes off the front of `left`: a list, a TSPLIB TOUR_SECTION,
/// Concorde's count and nodes, linkern's edges, or a row that is spread over lines.
/// Throws InputError.
FiledTour take_tour(const NumberLists& file, ListsLeft& left, int size, Visits visits);

/// Moves the choices of a file that gives them first behind its tour.
void put_tour_first(NumberLists& file);

/// Rotates a cycle to node 0, if it holds one.
void start_at_depot(std::vector<int>& nodes);

/// "[1,4,5,2,3]\n" for 0-based indices.
std::string write_list(std::span<const int> indices);

/// A file of TSPLIB's type TOUR.
std::string write_tsplib_tour(std::string_view name, std::span<const int> nodes);

}  // namespace coevo::text
