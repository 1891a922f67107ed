#include "compare/baselines/ttp/search.hpp"

#include <algorithm>

#include "env/tsp/chained_lk.hpp"
#include "env/ttp/scorer.hpp"

namespace coevo::baselines::thief {

Search::Search(ttp::Data instance, std::uint64_t seed, const Progress& spent)
    : data(std::move(instance)),
      nu(data.nu()),
      graph(data.cities, data.rounding),
      progress(spent),
      rng(seed) {}

std::vector<double> Search::legs(const std::vector<int>& tour) const {
    std::vector<double> lengths(tour.size());
    for (std::size_t k = 0; k < tour.size(); ++k)
        lengths[k] = data.distance(tour[k], tour[k + 1 < tour.size() ? k + 1 : 0]);
    return lengths;
}

std::vector<double> Search::picked_weights(const std::vector<std::uint8_t>& packing) const {
    std::vector<double> weights(data.cities.size());
    for (int k = 0; k < data.num_items(); ++k)
        weights[data.items[k].city] += packing[k] * data.items[k].weight;
    return weights;
}

std::vector<double> Search::distances_to_go(const std::vector<int>& tour) const {
    const std::vector<double> lengths = legs(tour);
    std::vector<double> to_go(tour.size());
    double sum = 0;
    for (std::size_t k = tour.size(); k-- > 0;) to_go[tour[k]] = sum += lengths[k];
    return to_go;
}

Journey Search::evaluate(std::vector<int> tour, std::vector<std::uint8_t> packing) const {
    const Score score = ttp::score(data, tour, packing);
    if (!score.feasible) throw std::logic_error("a baseline went wrong: " + score.message);
    return {{std::move(tour), std::move(packing)}, score.objective};
}

std::vector<int> Search::fresh_tour(std::int64_t kicks) {
    const double limit = std::min(1.0, (1 + progress()) / 2);
    const auto stop = [&](std::int64_t) { return progress() >= limit; };
    return tsp::chained_lk(graph, {.seed = rng(), .kicks = kicks, .stop = stop}).tour;
}

void Search::offer(const Journey& journey) {
    if (journey.objective > best_.objective) best_ = journey;
}

std::vector<int> reversed(std::vector<int> tour) {
    std::reverse(tour.begin() + 1, tour.end());
    return tour;
}

}  // namespace coevo::baselines::thief
