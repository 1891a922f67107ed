#include "compare/baselines/ttp/packing.hpp"

#include <algorithm>
#include <cmath>

namespace coevo::baselines::thief {
namespace {

using Item = ttp::Data::Item;
using Ranking = std::vector<std::pair<double, int>>;

/// Keeps ratios and logarithms finite.
constexpr double tiny = 1e-9;

void sort_descending(Ranking& ranking) {
    std::ranges::sort(ranking, std::greater{});
}

/// Picks in the ranking's order, in batches that are halved whenever one makes things worse.
Journey pack_in_order(const Search& search, const std::vector<int>& tour,
                      const std::vector<double>& legs, const Ranking& ranking) {
    const ttp::Data& data = search.data;
    std::vector<std::uint8_t> packing(data.items.size());
    std::vector<double> weights(tour.size());
    double load = 0;
    double profit = 0;
    const auto set = [&](int index, bool picked) {
        if ((packing[index] != 0) == picked) return;
        const Item& item = data.items[index];
        const double sign = picked ? 1 : -1;
        packing[index] = picked ? 1 : 0;
        weights[item.city] += sign * item.weight;
        load += sign * item.weight;
        profit += sign * item.profit;
    };
    const auto objective = [&] {
        double carried = 0;
        double time = 0;
        for (std::size_t k = 0; k < tour.size(); ++k)
            time += legs[k] * search.pace(carried += weights[tour[k]]);
        return profit - data.rent * time;
    };
    double best = objective();
    for (int next = 0, batch = std::max(1, data.num_items() / 100);
         batch > 0 && next < data.num_items();) {
        int end = next;
        for (int picked = 0; picked < batch && end < data.num_items(); ++end) {
            if (load + data.items[ranking[end].second].weight > data.capacity) continue;
            set(ranking[end].second, true);
            ++picked;
        }
        if (const double value = objective(); value >= best) {
            best = value;
            next = end;
        } else {
            for (int k = next; k < end; ++k) set(ranking[k].second, false);
            batch /= 2;
        }
    }
    return {{tour, std::move(packing)}, best};
}

/// The loads along a fixed tour.
class Loads {
public:
    Loads(const Search& search, const Journey& journey)
        : search_(search),
          legs_(search.legs(journey.tour)),
          position_(legs_.size()),
          load_(legs_.size()),
          pace_(legs_.size()),
          slope_(legs_.size() + 1) {
        const std::vector<double> weights = search.picked_weights(journey.packing);
        double carried = 0;
        for (std::size_t k = 0; k < legs_.size(); ++k) {
            position_[journey.tour[k]] = static_cast<int>(k);
            load_[k] = carried += weights[journey.tour[k]];
        }
        add(0, 0);
    }

    double total() const { return load_.back(); }
    /// Never above delay(), since time is convex in load.
    double least_delay(int city, double weight) const {
        return search_.nu * weight * slope_[position_[city]];
    }
    double delay(int city, double weight) const {
        double sum = 0;
        for (std::size_t k = position_[city]; k < legs_.size(); ++k)
            sum += legs_[k] * (search_.pace(load_[k] + weight) - pace_[k]);
        return sum;
    }
    void add(int city, double weight) {
        for (std::size_t k = position_[city]; k < legs_.size(); ++k)
            pace_[k] = search_.pace(load_[k] += weight);
        for (std::size_t k = legs_.size(); k-- > 0;)
            slope_[k] = slope_[k + 1] + legs_[k] * pace_[k] * pace_[k];
    }

private:
    const Search& search_;
    std::vector<double> legs_;
    std::vector<int> position_;
    std::vector<double> load_;
    std::vector<double> pace_;
    std::vector<double> slope_;
};

}  // namespace

Journey pack_iteratively(const Search& search, const std::vector<int>& tour) {
    constexpr int most_rounds = 20;
    constexpr double tolerance = 0.1;
    const std::vector<double> legs = search.legs(tour);
    const std::vector<double> to_go = search.distances_to_go(tour);
    std::vector<std::pair<double, double>> logarithms;
    for (const Item& item : search.data.items)
        logarithms.emplace_back(std::log((item.profit + tiny) / (item.weight + tiny)),
                                std::log(to_go[item.city] + tiny));
    const auto pack = [&](double power) {
        Ranking ranking;
        for (const auto& [ratio, distance] : logarithms)
            ranking.emplace_back(power * ratio - distance, ranking.size());
        sort_descending(ranking);
        return pack_in_order(search, tour, legs, ranking);
    };
    double power = 5;
    double spread = 2.5;
    Journey best = pack(power);
    for (int round = 0; round < most_rounds && !search.over(); ++round, spread /= 2) {
        Journey left = pack(power - spread);
        Journey right = pack(power + spread);
        const double difference = left.objective - right.objective;
        if (std::max(left.objective, right.objective) > best.objective) {
            power += difference > 0 ? -spread : spread;
            best = better(std::move(left), std::move(right));
        }
        if (std::abs(difference) < tolerance) break;
    }
    return best;
}

Journey pack_by_insertion(const Search& search, const std::vector<int>& tour) {
    const ttp::Data& data = search.data;
    const std::vector<double> to_go = search.distances_to_go(tour);
    Ranking ranking;
    for (const Item& item : data.items) {
        const double delay = to_go[item.city] * (search.pace(item.weight) - search.pace(0));
        ranking.emplace_back((item.profit - data.rent * delay) / (item.weight + tiny),
                             ranking.size());
    }
    sort_descending(ranking);
    std::vector<std::uint8_t> packing(data.items.size());
    double load = 0;
    for (const auto& [priority, index] : ranking) {
        const Item& item = data.items[index];
        if (priority <= 0 || load + item.weight > data.capacity) continue;
        const double distance = to_go[item.city];
        const double with = search.pace(load + item.weight);
        const double without = search.pace(load);
        // The delay if the load so far grows evenly along the tour.
        const double slope = search.nu * load / (to_go[0] + tiny);
        const double delay =
            slope > 0
                ? (std::log1p(slope * distance * with) - std::log1p(slope * distance * without)) /
                      slope
                : distance * (with - without);
        if (item.profit <= data.rent * delay) continue;
        packing[index] = 1;
        load += item.weight;
    }
    return search.evaluate(tour, std::move(packing));
}

void flip_items(const Search& search, Journey& journey) {
    const ttp::Data& data = search.data;
    Loads loads(search, journey);
    const auto sign = [&](int index) { return journey.packing[index] != 0 ? -1.0 : 1.0; };
    const auto promise = [&](int index) {
        const Item& item = data.items[index];
        if (loads.total() + sign(index) * item.weight > data.capacity) return 0.0;
        return sign(index) * (item.profit - data.rent * loads.least_delay(item.city, item.weight));
    };
    for (bool improved = true; improved;) {
        improved = false;
        Ranking ranking;
        for (int index = 0; index < data.num_items(); ++index)
            if (const double gain = promise(index); gain > 0)
                ranking.emplace_back(gain / (data.items[index].weight + tiny), index);
        sort_descending(ranking);
        for (const auto& [priority, index] : ranking) {
            if (promise(index) <= 0) continue;
            if (search.over()) return;
            const Item& item = data.items[index];
            const double weight = sign(index) * item.weight;
            const double gain =
                sign(index) * item.profit - data.rent * loads.delay(item.city, weight);
            if (gain <= noise(journey.objective)) continue;
            loads.add(item.city, weight);
            journey.packing[index] ^= 1;
            journey.objective += gain;
            improved = true;
        }
    }
}

}  // namespace coevo::baselines::thief
