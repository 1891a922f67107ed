#include "compare/baselines/tpp/trip.hpp"

#include <algorithm>
#include <limits>

namespace coevo::baselines::purchaser {

using tpp::Listing;

Region::Region(tpp::Data instance)
    : data(std::move(instance)), by_market(data.markets), by_product(data.products()) {
    for (int from = 0; from < data.markets; ++from)
        for (int to = 0; to < data.markets; ++to) distances.push_back(data.distance(from, to));
    int dearest = 0;
    for (const Listing& offer : data.listings) {
        if (offer.quantity == 0 || data.demand[offer.product] == 0) continue;
        by_market[offer.market].push_back(offer);
        by_product[offer.product].push_back(offer);
        dearest = std::max(dearest, offer.price);
    }
    penalty = 2.0 * std::ranges::max(distances) + dearest + 1;
}

Trip::Trip(const Region& region)
    : region_(region), visited_(region.data.markets), shelves_(region.data.products()) {
    for (int product = 0; product < region.data.products(); ++product) reprice(product);
    open(0);
}

double Trip::bill() const {
    double sum = 0;
    for (const Shelf& shelf : shelves_) sum += shelf.cost;
    return sum;
}

double Trip::cost() const {
    double travel = region_.distance(route_.back(), 0);
    for (int k = 1; k < size(); ++k) travel += region_.distance(route_[k - 1], route_[k]);
    return travel + bill();
}

std::vector<tpp::Bought> Trip::purchases() const {
    std::vector<tpp::Bought> bought;
    for (int product = 0; product < region_.data.products(); ++product) {
        int wanted = region_.data.demand[product];
        for (const Listing& offer : shelves_[product].offers) {
            if (wanted == 0) break;
            bought.push_back({product, offer.market, std::min(wanted, offer.quantity)});
            wanted -= bought.back().quantity;
        }
    }
    return bought;
}

Trip::Insertion Trip::cheapest_insertion(int market) const {
    Insertion best{1, std::numeric_limits<double>::infinity()};
    for (int k = 1; k <= size(); ++k) {
        const int from = route_[k - 1];
        const int to = k < size() ? route_[k] : 0;
        const double detour = region_.distance(from, market) + region_.distance(market, to) -
                              region_.distance(from, to);
        if (detour < best.detour) best = {k, detour};
    }
    return best;
}

double Trip::shortcut(int position) const {
    const int from = route_[position - 1];
    const int to = route_[(position + 1) % size()];
    return region_.distance(from, route_[position]) + region_.distance(route_[position], to) -
           region_.distance(from, to);
}

double Trip::saving(int market) const {
    double sum = 0;
    for (const Listing& extra : region_.by_market[market]) {
        const Shelf& shelf = shelves_[extra.product];
        if (extra.price >= shelf.dearest_unit) continue;
        // The new offer displaces the dearest units, so only `wanted` of the others stay for sure.
        const int demand = region_.data.demand[extra.product];
        const int taken = std::min(demand, extra.quantity);
        int wanted = demand - taken;
        int contested = taken;
        double cost = 0;
        for (const Listing& offer : shelf.offers) {
            if (wanted + contested == 0) break;
            const int kept = std::min(wanted, offer.quantity);
            const int compared = std::min(contested, offer.quantity - kept);
            cost += 1.0 * kept * offer.price + 1.0 * compared * std::min(offer.price, extra.price);
            wanted -= kept;
            contested -= compared;
        }
        sum += shelf.cost - (cost + wanted * region_.penalty + 1.0 * contested * extra.price);
    }
    return sum;
}

double Trip::loss(int market, std::span<const std::uint8_t> gone) const {
    double sum = 0;
    for (const Listing& own : region_.by_market[market]) {
        const Shelf& shelf = shelves_[own.product];
        if (gone.empty() && own.price > shelf.dearest_unit) continue;
        int wanted = region_.data.demand[own.product];
        int to_replace = 0;
        for (const Listing& offer : shelf.offers) {
            if (wanted + to_replace == 0) break;
            if (!gone.empty() && gone[offer.market] != 0) continue;
            const int bought = std::min(wanted, offer.quantity);
            wanted -= bought;
            if (offer.market == market) {
                to_replace = bought;
                continue;
            }
            const int replaced = std::min(to_replace, offer.quantity - bought);
            sum += 1.0 * replaced * (offer.price - own.price);
            to_replace -= replaced;
        }
        if (to_replace > 0) return std::numeric_limits<double>::infinity();
    }
    return sum;
}

void Trip::insert(int market, int position) {
    route_.insert(route_.begin() + position, market);
    open(market);
}

void Trip::remove(int position) {
    close(route_[position]);
    route_.erase(route_.begin() + position);
}

void Trip::assign(const Route& route) {
    std::vector<std::uint8_t> stays(visited_.size());
    for (const int market : route) stays[market] = 1;
    for (const int market : route_)
        if (stays[market] == 0) close(market);
    for (const int market : route)
        if (!visits(market)) open(market);
    route_ = route;
}

void Trip::open(int market) {
    visited_[market] = 1;
    for (const Listing& offer : region_.by_market[market]) {
        Shelf& shelf = shelves_[offer.product];
        shelf.offers.insert(
            std::ranges::upper_bound(shelf.offers, offer.price, {}, &Listing::price), offer);
        if (offer.price < shelf.dearest_unit) reprice(offer.product);
    }
}

void Trip::close(int market) {
    visited_[market] = 0;
    for (const Listing& offer : region_.by_market[market]) {
        Shelf& shelf = shelves_[offer.product];
        shelf.offers.erase(std::ranges::find(shelf.offers, market, &Listing::market));
        if (offer.price <= shelf.dearest_unit) reprice(offer.product);
    }
}

void Trip::reprice(int product) {
    Shelf& shelf = shelves_[product];
    int wanted = region_.data.demand[product];
    shelf.cost = 0;
    for (const Listing& offer : shelf.offers) {
        if (wanted == 0) break;
        const int bought = std::min(wanted, offer.quantity);
        shelf.cost += 1.0 * bought * offer.price;
        shelf.dearest_unit = offer.price;
        wanted -= bought;
    }
    short_products_ += (wanted > 0 ? 1 : 0) - (shelf.is_short ? 1 : 0);
    shelf.is_short = wanted > 0;
    shelf.cost += wanted * region_.penalty;
    if (shelf.is_short) shelf.dearest_unit = region_.penalty;
}

}  // namespace coevo::baselines::purchaser
