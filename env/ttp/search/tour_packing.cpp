#include "env/ttp/search/tour_packing.hpp"

#include "env/ttp/search/repacking.hpp"

namespace coevo::ttp {

Candidate pack_tour(const Data& data, const std::vector<int>& tour) {
    const detail::Model model(data);
    Rng rng(1);
    detail::Search search(model, rng, tour, Packing(model.m));
    detail::restart(search, tour);
    return {search.state.tour(), search.state.packing()};
}

}  // namespace coevo::ttp
