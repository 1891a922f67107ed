#include "env/tpp/search/plans.hpp"

#include <algorithm>

namespace coevo::tpp::kernel {
namespace {

using std::to_string;

std::vector<std::uint8_t> marks_of(const Model& model, const Tour& tour) {
    std::vector<std::uint8_t> visited(model.markets);
    for (const int market : tour) visited[market] = 1;
    charge(30 + std::ssize(tour) + model.markets / 16);
    return visited;
}

}  // namespace

std::string tour_defect(const Model& model, const Tour& tour) {
    if (tour.empty()) return "the tour is empty; it must start at the depot, market 0";
    std::vector<std::uint8_t> seen(model.markets);
    charge(30 + std::ssize(tour) + model.markets / 16);
    for (const int market : tour) {
        if (market < 0 || market >= model.markets)
            return "the tour holds market " + to_string(market) + ", outside 0.." +
                   to_string(model.markets - 1);
        if (seen[market] != 0) return "the tour visits market " + to_string(market) + " twice";
        seen[market] = 1;
    }
    if (tour[0] == 0) return {};
    return "the tour starts at market " + to_string(tour[0]) + ", not at the depot, market 0";
}

Tour normalized(const Model& model, const Tour& tour) {
    std::vector<std::uint8_t> seen(model.markets);
    Tour result;
    result.reserve(tour.size() + 1);
    for (const int market : tour) {
        check_range("a market of the tour", market, 0, model.markets - 1);
        if (seen[market] == 0) result.push_back(market);
        seen[market] = 1;
    }
    if (seen[0] == 0) result.push_back(0);
    std::ranges::rotate(result, std::ranges::find(result, 0));
    charge(50 + 2 * std::ssize(tour) + model.markets / 16);
    return result;
}

Plan cheapest_plan(const Model& model, const Tour& tour) {
    const std::vector<std::uint8_t> visited = marks_of(model, tour);
    Plan plan(model.products);
    std::vector<Purchase> purchases;
    for (int product = 0; product < model.products; ++product) {
        int wanted = model.demand[product];
        std::int64_t seen = 0;
        purchases.clear();
        for (const Offer& offer : model.sellers[product]) {
            ++seen;
            if (visited[offer.market] == 0) continue;
            purchases.push_back({offer.market, std::min(wanted, offer.quantity)});
            wanted -= purchases.back().quantity;
            if (wanted == 0) break;
        }
        plan[product] = purchases;
        charge(15 + seen * 3 / 4 + 2 * std::ssize(purchases));
    }
    return plan;
}

Bill price_plan(const Model& model, const Tour& tour, const Plan& plan) {
    if (std::ssize(plan) != model.products)
        return {"the plan has " + to_string(plan.size()) + " entries, but there are " +
                to_string(model.products) + " products"};
    const std::vector<std::uint8_t> visited = marks_of(model, tour);
    std::vector<std::int64_t> taken(model.markets);
    Bill bill;
    for (int product = 0; product < model.products; ++product) {
        const auto refusal = [&](std::int64_t units, const std::string& rest) {
            return Bill{"the plan buys " + to_string(units) + " of product " + to_string(product) +
                        rest};
        };
        std::int64_t bought = 0;
        charge(4 + 4 * std::ssize(plan[product]));
        for (const auto [market, quantity] : plan[product]) {
            const auto refusal_at = [&](std::int64_t units, const std::string& cause) {
                return refusal(units, " at market " + to_string(market) + ", which " + cause);
            };
            if (market < 0 || market >= model.markets)
                return refusal_at(quantity, "does not exist");
            if (quantity < 0) return refusal_at(quantity, "is negative");
            if (quantity == 0) continue;
            if (visited[market] == 0)
                return refusal_at(
                    quantity,
                    "the tour does not visit; to change the markets, call "
                    "env.shared.suggest(new_tour) and return a plan for the old tour");
            taken[market] += quantity;
            bought += quantity;
            if (bought > model.demand[product])
                return refusal(bought, ", over its demand of " + to_string(model.demand[product]));
            if (taken[market] > model.supply(market, product))
                return refusal_at(taken[market],
                                  "has a supply of " + to_string(model.supply(market, product)));
            bill.cost += std::int64_t{quantity} * model.price(market, product);
        }
        for (const Purchase& purchase : plan[product]) taken[purchase.market] = 0;
        bill.shortage += model.demand[product] - bought;
        if (bill.short_product < 0 && bill.shortage > 0) bill.short_product = product;
    }
    return bill;
}

}  // namespace coevo::tpp::kernel
