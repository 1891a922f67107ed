#include <algorithm>

#include "env/ttp/search/repacking.hpp"

namespace coevo::ttp::detail {
namespace {

/// The items that fit, by falling profit / (weight * remaining distance).
std::vector<int> rank_items(const Model& model, const Tour& tour) {
    std::vector<double> remaining(model.n);
    double distance = 0;
    for (int k = model.n - 1; k >= 0; --k) {
        distance += model.distance(tour[k], k + 1 < model.n ? tour[k + 1] : 0);
        remaining[tour[k]] = distance;
    }
    std::vector<std::pair<double, int>> scores;
    scores.reserve(model.offered_item.size());
    for (const int i : model.offered_item)
        scores.emplace_back(-profit_ratio(model.items[i]) / (remaining[model.items[i].city] + 1),
                            i);
    std::ranges::sort(scores);
    charge(std::int64_t{3} * model.n + 4 * std::ssize(scores) * std::bit_width(scores.size()));
    std::vector<int> items;
    for (const auto& [score, item] : scores) items.push_back(item);
    return items;
}

}  // namespace

// Takes what fits in the order of p / (w * distance still to go), and keeps the best prefix of
// that.
Packing greedy_pack(const Model& model, const Tour& tour) {
    std::vector<int> taken;
    double room = model.capacity;
    for (const int item : rank_items(model, tour)) {
        if (model.items[item].weight > room) continue;
        room -= model.items[item].weight;
        taken.push_back(item);
    }

    Packing packing(model.m);
    int size = 0;
    const auto objective_at = [&](int count) {
        for (; size < count; ++size) packing[taken[size]] = 1;
        for (; size > count; --size) packing[taken[size - 1]] = 0;
        return model.evaluate(tour, packing);
    };
    // The objective is nearly concave in the length of the prefix, so a halving step finds its top.
    const int most = static_cast<int>(taken.size());
    int best = most;
    double best_objective = objective_at(best);
    for (int step = (most + 1) / 2; step > most / 256; step /= 2) {
        for (const int count : {best - step, best + step}) {
            if (count < 0 || count > most) continue;
            const double objective = objective_at(count);
            if (objective <= best_objective) continue;
            best = count;
            best_objective = objective;
            break;
        }
    }
    objective_at(best);
    return packing;
}

}  // namespace coevo::ttp::detail
