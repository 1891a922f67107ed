#include <algorithm>

#include "compare/baselines/ttp/packing.hpp"

// CoCo (Namazi, Newton, Sanderson and Sattar 2023).
namespace coevo::baselines::thief {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// 2-opt in which a reversal is judged with the repacking that it calls for. Along a good tour
/// the profit / weight that an item needs falls; the reversed cities are refitted to that trend.
class Reversals {
public:
    Reversals(const Search& search, Journey& journey)
        : search_(search), data_(search.data), journey_(journey), items_(data_.cities.size()) {
        for (const auto& item : data_.items) {
            items_[item.city].push_back(static_cast<int>(ratio_.size()));
            ratio_.push_back(item.profit / std::max(item.weight, 1e-9));
        }
        for (std::vector<int>& items : items_)
            std::ranges::stable_sort(items, std::greater{}, [&](int k) { return ratio_[k]; });
        survey();
    }

    /// Tests every reversal that joins two neighbours, then applies those that gain, steepest
    /// first. False when there is none.
    bool climb() {
        std::vector<std::tuple<double, int, int, int>> moves;
        for (int a = 0; a < data_.num_cities() && !search_.over(); ++a)
            for (const int b : search_.graph.candidates().of(a)) {
                if (b < a && std::ranges::count(search_.graph.candidates().of(b), a) > 0) continue;
                for (const int side : {0, 1})
                    if (const double value = gain(segment(a, b, side)); value > 0)
                        moves.emplace_back(value, a, b, side);
            }
        std::ranges::sort(moves, std::greater{});
        bool improved = false;
        for (const auto& [promised, a, b, side] : moves) {
            if (improved && search_.over()) break;
            const Segment move = segment(a, b, side);
            const double value = gain(move);
            if (value <= noise(journey_.objective)) continue;
            std::reverse(journey_.tour.begin() + move.first, journey_.tour.begin() + move.last + 1);
            for (const int item : flips_) journey_.packing[item] ^= 1;
            journey_.objective += value;
            survey();
            improved = true;
        }
        return improved;
    }

private:
    struct Segment {
        int first;
        int last;
    };

    struct Stop {
        double leg = 0;
        double weight = 0;
        double load = 0;
        double time_before = 0;
        double lowest_picked = infinity;
        double highest_left = -infinity;
        double lowest_picked_so_far = infinity;
        double highest_left_from_here = -infinity;
    };

    /// Joins a and b, and also their successors (side 1) or their predecessors (side 0).
    Segment segment(int a, int b, int side) const {
        const auto place = [&](int city) {
            return city == 0 && side == 0 ? data_.num_cities() : position_[city];
        };
        return {std::min(place(a), place(b)) + side, std::max(place(a), place(b)) + side - 1};
    }

    void survey() {
        const int n = data_.num_cities();
        const std::vector<double> legs = search_.legs(journey_.tour);
        stops_.assign(n + 1, {});
        position_.resize(n);
        double load = 0;
        double lowest = infinity;
        for (int k = 0; k < n; ++k) {
            Stop& stop = stops_[k];
            position_[journey_.tour[k]] = k;
            for (const int item : items_[journey_.tour[k]]) {
                if (journey_.packing[item] == 0) {
                    stop.highest_left = std::max(stop.highest_left, ratio_[item]);
                } else {
                    stop.lowest_picked = ratio_[item];
                    stop.weight += data_.items[item].weight;
                }
            }
            stop.leg = legs[k];
            stop.load = load += stop.weight;
            stop.lowest_picked_so_far = lowest = std::min(lowest, stop.lowest_picked);
            stops_[k + 1].time_before = stop.time_before + stop.leg * search_.pace(load);
        }
        for (int k = n - 1; k >= 0; --k)
            stops_[k].highest_left_from_here =
                std::max(stops_[k].highest_left, stops_[k + 1].highest_left_from_here);
    }

    /// Fills flips_ and, by new position, weights_. Returns the change in profit.
    double repack(Segment move) {
        flips_.clear();
        weights_.resize(stops_.size());
        double load = stops_[data_.num_cities() - 1].load;
        double profit = 0;
        const auto flip = [&](int item, int position, double sign) {
            flips_.push_back(item);
            weights_[position] += sign * data_.items[item].weight;
            load += sign * data_.items[item].weight;
            profit += sign * data_.items[item].profit;
        };
        for (int k = move.first, old = move.last; k <= move.last; ++k, --old) {
            weights_[k] = stops_[old].weight;
            const double needed = stops_[k].lowest_picked_so_far;
            if (stops_[old].lowest_picked >= needed) continue;
            for (const int item : items_[journey_.tour[old]])
                if (journey_.packing[item] != 0 && ratio_[item] < needed) flip(item, k, -1);
        }
        for (int k = move.last, old = move.first; k >= move.first; --k, ++old) {
            const double needed = stops_[k].highest_left_from_here;
            if (stops_[old].highest_left <= needed) continue;
            for (const int item : items_[journey_.tour[old]])
                if (journey_.packing[item] == 0 && ratio_[item] > needed &&
                    load + data_.items[item].weight <= data_.capacity)
                    flip(item, k, 1);
        }
        return profit;
    }

    double gain(Segment move) {
        if (move.first >= move.last) return 0;
        const double profit = repack(move);
        const std::vector<int>& tour = journey_.tour;
        const int n = data_.num_cities();
        double load = stops_[move.first - 1].load;
        double time = stops_[move.first - 1].time_before +
                      data_.distance(tour[move.first - 1], tour[move.last]) * search_.pace(load);
        for (int k = move.first, old = move.last; k < move.last; ++k, --old)
            time += stops_[old - 1].leg * search_.pace(load += weights_[k]);
        load += weights_[move.last];
        time += data_.distance(tour[move.first], tour[(move.last + 1) % n]) * search_.pace(load);
        const double extra = load - stops_[move.last].load;
        if (extra == 0)
            time += stops_[n].time_before - stops_[move.last + 1].time_before;
        else
            for (int k = move.last + 1; k < n; ++k)
                time += stops_[k].leg * search_.pace(stops_[k].load + extra);
        return profit - data_.rent * (time - stops_[n].time_before);
    }

    const Search& search_;
    const ttp::Data& data_;
    Journey& journey_;
    std::vector<std::vector<int>> items_;  ///< By city, highest ratio first.
    std::vector<double> ratio_;
    std::vector<int> position_;
    std::vector<Stop> stops_;
    std::vector<int> flips_;
    std::vector<double> weights_;
};

Journey first_packing(const Search& search, const std::vector<int>& tour) {
    Journey inserted = pack_by_insertion(search, tour);
    return search.over() ? inserted : better(std::move(inserted), pack_iteratively(search, tour));
}

}  // namespace

void coco(Search& search) {
    const std::vector<int> tour = search.fresh_tour(search.data.num_cities());
    // There may be time for one start only, so the first takes the more promising direction.
    const bool forward = search.best().tour.empty()
                             ? pack_by_insertion(search, tour).objective >=
                                   pack_by_insertion(search, reversed(tour)).objective
                             : search.rng.below(2) == 0;
    Journey journey = first_packing(search, forward ? tour : reversed(tour));
    while (!search.over()) {
        flip_items(search, journey);
        if (search.over() || !Reversals(search, journey).climb()) break;
    }
    search.offer(search.evaluate(journey.tour, journey.packing));
}

}  // namespace coevo::baselines::thief
