#include "env/ttp/search/context.hpp"

#include <algorithm>

#include "env/tsp/chained_lk.hpp"

namespace coevo::ttp::detail {

Context::Context(const Data& data, std::uint64_t seed, double budget)
    : model(data), budget(budget), env(*this), current_packing(model.m) {
    env.rng = Rng(seed);
}

void Context::offer(const Tour& tour, const Packing& packing, double objective) {
    if (!(objective > to_beat)) return;
    charge(20 + model.n / 8 + model.m / 32);
    if (!suggestion) suggestion.emplace();
    suggestion->tour = tour;
    suggestion->packing = packing;
    to_beat = objective;
}

Tour Context::chained_lk(const Tour& start, std::int64_t kicks) {
    tsp::Effort effort{.seed = env.rng(), .kicks = std::max<std::int64_t>(0, kicks)};
    effort.stop = [](std::int64_t work) {
        charge(work);
        return share_spent();
    };
    return tsp::chained_lk(model.graph, effort, start).tour;
}

Tour turned_round(Tour tour) {
    std::reverse(tour.begin() + 1, tour.end());
    return tour;
}

}  // namespace coevo::ttp::detail
