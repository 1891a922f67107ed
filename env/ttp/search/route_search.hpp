#pragma once

#include "env/ttp/search/search.hpp"

// Finding route moves along the candidate edges. <coevo/ttp.hpp> has the contracts.
namespace coevo::ttp::detail {

struct Neighborhood {
    int neighbors;
    int max_segment;
    bool three_opt;
    bool items;
    int depth = 0;  ///< Of the Lin-Kernighan chains that then stand in for 2-opt.
    int reach = 0;
};

void descend(Search& search, const Neighborhood& neighborhood);

Move random_2opt(Search& search, int city);
Move random_or_opt(Search& search, int max_segment, int city);
Move random_3opt(Search& search, int city);
Move random_bridge(Search& search, int max_segment, int city);

}  // namespace coevo::ttp::detail
