#include "compare/baselines/ttp/packing.hpp"

namespace coevo::baselines::thief {

// S5 (Faulkner, Polyakovskiy, Schultz and Wagner 2015).
void s5(Search& search) {
    const std::vector<int> tour = search.fresh_tour(search.data.num_cities());
    search.offer(pack_iteratively(search, tour));
    if (!search.over()) search.offer(pack_iteratively(search, reversed(tour)));
}

}  // namespace coevo::baselines::thief
