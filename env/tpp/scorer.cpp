#include "env/tpp/scorer.hpp"

#include <algorithm>
#include <tuple>

namespace coevo::tpp {
namespace {

using std::to_string;

std::string named(const char* kind, int index) {
    return kind + (' ' + to_string(std::int64_t{index} + 1));
}

Score refused(std::string message) {
    return {false, 0, std::move(message)};
}

const Listing* find_listing(const Data& data, int market, int product) {
    const auto key = [](const Listing& listing) {
        return std::pair(listing.market, listing.product);
    };
    const auto found = std::ranges::lower_bound(data.listings, std::pair(market, product), {}, key);
    return found != data.listings.end() && key(*found) == std::pair(market, product) ? &*found
                                                                                     : nullptr;
}

}  // namespace

Score score(const Data& data, const SolutionData& solution) {
    const std::vector<int>& tour = solution.tour;
    std::vector<bool> visited(data.markets);
    for (const int market : tour) {
        if (market < 0 || market >= data.markets)
            return refused("the tour visits " + named("market", market) + ", but there are " +
                           to_string(data.markets));
        if (visited[market])
            return refused("the tour visits " + named("market", market) + " twice");
        visited[market] = true;
    }
    if (tour.empty() || tour[0] != 0)
        return refused("the tour does not start at the depot, market 1");

    std::int64_t cost = 0;
    for (std::size_t at = 0; at < tour.size(); ++at)
        cost += data.distance(tour[at], tour[(at + 1) % tour.size()]);

    std::vector<std::int64_t> taken(data.listings.size());
    std::vector<std::int64_t> bought(data.products());
    for (const Bought& purchase : solution.purchases) {
        const auto [product, market, quantity] = purchase;
        const auto refused_purchase = [&](const std::string& cause) {
            return refused(named("product", purchase.product) + " is bought at " +
                           named("market", purchase.market) + cause);
        };
        if (product < 0 || product >= data.products())
            return refused_purchase(", but there are " + to_string(data.products()) + " products");
        if (market < 0 || market >= data.markets)
            return refused_purchase(", but there are " + to_string(data.markets) + " markets");
        if (quantity < 0) return refused_purchase(" in a negative quantity");
        if (quantity == 0) continue;
        if (!visited[market]) return refused_purchase(", which the tour does not visit");
        const Listing* listing = find_listing(data, market, product);
        if (listing == nullptr) return refused_purchase(", which does not sell it");
        const std::int64_t units = taken[listing - data.listings.data()] += quantity;
        if (units > listing->quantity)
            return refused_purchase(" over its supply: " + to_string(units) + " of " +
                                    to_string(listing->quantity));
        if ((bought[product] += quantity) > data.demand[product])
            return refused_purchase(" over its demand: " + to_string(bought[product]) + " of " +
                                    to_string(data.demand[product]));
        cost += std::int64_t{quantity} * listing->price;
    }
    for (int product = 0; product < data.products(); ++product)
        if (bought[product] < data.demand[product])
            return refused(named("product", product) +
                           " is short of its demand: " + to_string(bought[product]) + " of " +
                           to_string(data.demand[product]) + " bought");
    return {true, static_cast<double>(cost), {}};
}

std::vector<Bought> cheapest_purchases(const Data& data, const std::vector<int>& tour) {
    std::vector<bool> visited(data.markets);
    for (const int market : tour)
        if (market >= 0 && market < data.markets) visited[market] = true;
    std::vector<Listing> open;
    for (const Listing& listing : data.listings)
        if (visited[listing.market]) open.push_back(listing);
    std::ranges::sort(open, {}, [](const Listing& listing) {
        return std::tuple(listing.product, listing.price, listing.market);
    });
    std::vector<int> wanted = data.demand;
    std::vector<Bought> purchases;
    for (const Listing& listing : open) {
        const int units = std::min(wanted[listing.product], listing.quantity);
        wanted[listing.product] -= units;
        if (units > 0) purchases.push_back({listing.product, listing.market, units});
    }
    return purchases;
}

}  // namespace coevo::tpp
