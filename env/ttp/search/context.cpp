#include "env/ttp/search/context.hpp"

#include <algorithm>

#include "env/tsp/chained_lk.hpp"
#include "env/ttp/search/repacking.hpp"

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

const State& Context::complete(const Tour& tour) {
    if (completed)
        completed->assign(tour, current_packing);
    else
        completed.emplace(model, env.rng, tour, current_packing);
    repack(*completed, 0, model.n - 1);
    return completed->state;
}

Tour Context::chained_lk(const Tour& start, std::int64_t kicks) {
    tsp::Effort effort{.seed = env.rng(), .kicks = std::max<std::int64_t>(0, kicks)};
    effort.stop = [](std::int64_t work) {
        charge(work);
        return share_spent();
    };
    return tsp::chained_lk(model.graph, effort, start).tour;
}

}  // namespace coevo::ttp::detail
