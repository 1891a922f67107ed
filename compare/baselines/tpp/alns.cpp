#include <algorithm>
#include <array>
#include <cmath>

#include "compare/baselines/tpp/search.hpp"

// Adaptive large neighbourhood search (Ropke and Pisinger 2006) on the set of markets.
namespace coevo::baselines::purchaser {
namespace {

constexpr int iterations = 4000;
constexpr double first_temperature = 0.03;  ///< As a share of the first cost.
constexpr double cooling = 0.999;
constexpr int segment_length = 100;
constexpr double reaction = 0.1;
constexpr double reward_for_best = 33;
constexpr double reward_for_better = 9;
constexpr double reward_for_accepted = 13;
constexpr int most_removed = 15;

/// Draws operators in proportion to their recent rewards.
class Wheel {
public:
    explicit Wheel(std::size_t size) : weights_(size, 1), rewards_(size), uses_(size) {}

    int spin(Rng& rng) {
        last_ = roulette(weights_, rng);
        ++uses_[last_];
        return last_;
    }
    void reward(double amount) { rewards_[last_] += amount; }
    void end_segment() {
        for (std::size_t k = 0; k < weights_.size(); ++k) {
            if (uses_[k] > 0) weights_[k] += reaction * (rewards_[k] / uses_[k] - weights_[k]);
            weights_[k] = std::max(weights_[k], 0.1);
            rewards_[k] = uses_[k] = 0;
        }
    }

private:
    std::vector<double> weights_;
    std::vector<double> rewards_;
    std::vector<double> uses_;
    int last_ = 0;
};

/// A destroy operator scores the markets, and the highest are the likeliest to go.
using Scores = std::vector<double>;

Scores at_random(Search& search) {
    Scores scores(search.markets());
    for (const int market : search.trip.route()) scores[market] = search.rng.uniform();
    return scores;
}

Scores suppliers_of_random_products(Search& search) {
    std::vector<double> draws(search.region.data.products());
    for (double& draw : draws) draw = search.rng.uniform();
    Scores scores(search.markets());
    for (const tpp::Bought& bought : search.trip.purchases())
        scores[bought.market] = std::max(scores[bought.market], draws[bought.product]);
    return scores;
}

Scores highest_spending(Search& search) {
    Scores scores(search.markets());
    for (const auto& [product, market, quantity] : search.trip.purchases()) {
        const auto& offers = search.region.by_market[market];
        const auto offer = std::ranges::lower_bound(offers, product, {}, &tpp::Listing::product);
        scores[market] += 1.0 * quantity * offer->price;
    }
    return scores;
}

Scores similar_prices(Search& search) {
    const Route& route = search.trip.route();
    std::vector<int> prices(search.region.data.products(), -1);
    for (const auto& offer : search.region.by_market[route[search.rng.below(search.trip.size())]])
        prices[offer.product] = offer.price;
    Scores scores(search.markets());
    for (const int market : route)
        for (const auto& offer : search.region.by_market[market])
            if (prices[offer.product] >= 0)
                scores[market] += 1.0 / (1 + std::abs(offer.price - prices[offer.product]));
    return scores;
}

Scores longest_detours(Search& search) {
    Scores scores(search.markets());
    for (int k = 1; k < search.trip.size(); ++k)
        scores[search.trip.route()[k]] = search.trip.shortcut(k);
    return scores;
}

Scores highest_quantities(Search& search) {
    Scores scores(search.markets());
    for (const tpp::Bought& bought : search.trip.purchases())
        scores[bought.market] += bought.quantity;
    return scores;
}

Scores near_one_another(Search& search) {
    const int centre = search.trip.route()[search.rng.below(search.trip.size())];
    Scores scores(search.markets());
    for (const int market : search.trip.route())
        scores[market] = -search.region.distance(centre, market);
    return scores;
}

void destroy(Search& search, const Scores& scores) {
    Route kept = search.trip.route();
    Route ranked(kept.begin() + 1, kept.end());
    std::ranges::stable_sort(ranked, std::greater{}, [&](int market) { return scores[market]; });
    const int most = std::min(most_removed, 2 + search.trip.size() / 2);
    for (int count = 1 + search.rng.below(most); count > 0 && !ranked.empty(); --count) {
        const auto rank = static_cast<int>(std::pow(search.rng.uniform(), 4) * std::ssize(ranked));
        std::erase(kept, ranked[rank]);
        ranked.erase(ranked.begin() + rank);
    }
    search.trip.assign(kept);
}

enum class Repair { greedy_product, random_product, regret_product, cheapest_market };
constexpr int repair_count = 4;

/// Serves one short product after another from the seller with the least detour and price.
void insert_by_product(Search& search, Repair rule) {
    constexpr double none = 1e300;
    Trip& trip = search.trip;
    std::vector<double> detours(search.markets());
    while (!trip.feasible() && !search.over()) {
        for (int market = 1; market < search.markets(); ++market) {
            if (trip.visits(market)) continue;
            detours[market] = trip.cheapest_insertion(market).detour;
            if (rule == Repair::random_product) detours[market] *= 0.1 + search.rng.uniform();
        }
        std::pair<double, int> chosen{-none, 0};
        for (int product = 0; product < search.region.data.products(); ++product) {
            if (!trip.is_short(product)) continue;
            std::pair<double, int> best{none, 0};
            double second = none;
            for (const auto& offer : search.region.by_product[product]) {
                if (trip.visits(offer.market)) continue;
                const double cost = detours[offer.market] + offer.price;
                second = std::min(second, std::max(cost, best.first));
                best = std::min(best, {cost, offer.market});
            }
            const double urgency = rule == Repair::regret_product   ? second - best.first
                                   : rule == Repair::greedy_product ? -best.first
                                                                    : search.rng.uniform();
            chosen = std::max(chosen, {urgency, best.second});
        }
        trip.insert(chosen.second);
    }
}

void repair(Search& search, Repair rule) {
    if (rule != Repair::cheapest_market) insert_by_product(search, rule);
    search.add_markets();
    search.descend();
}

}  // namespace

void alns(Search& search) {
    constexpr std::array removals{
        at_random,       suppliers_of_random_products, highest_spending, similar_prices,
        longest_detours, highest_quantities,           near_one_another};
    search.trip.assign({0});
    repair(search, Repair::random_product);
    Priced current = search.offer();
    double best = current.cost;
    double temperature = first_temperature * (1 + current.cost);
    std::array wheels{Wheel(removals.size()), Wheel(repair_count)};
    for (int iteration = 1; iteration <= iterations && !search.over(); ++iteration) {
        destroy(search, removals[wheels[0].spin(search.rng)](search));
        repair(search, static_cast<Repair>(wheels[1].spin(search.rng)));
        Priced found = search.offer();
        double reward = 0;
        if (found.cost < current.cost)
            reward = found.cost < best ? reward_for_best : reward_for_better;
        if (search.rng.uniform() < std::exp((current.cost - found.cost) / temperature)) {
            if (found.cost > current.cost) reward = reward_for_accepted;
            current = std::move(found);
            best = std::min(best, current.cost);
        }
        search.trip.assign(current.route);
        temperature *= cooling;
        for (Wheel& wheel : wheels) {
            wheel.reward(reward);
            if (iteration % segment_length == 0) wheel.end_segment();
        }
    }
}

}  // namespace coevo::baselines::purchaser
