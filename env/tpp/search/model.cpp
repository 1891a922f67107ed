#include "env/tpp/search/model.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace coevo::tpp::kernel {
namespace {

/// A number and a market as one key, which sorts quickly and leaves no ties.
std::int64_t key_of(int number, int index) {
    return std::int64_t{number} << 32 | index;
}

void sort_keys(std::vector<std::int64_t>& keys) {
    std::ranges::sort(keys);
    charge(std::ssize(keys) * 3 * static_cast<int>(std::bit_width(keys.size())));
}

}  // namespace

Model::Model(const Data& data, InstructionSet set)
    : markets(data.markets),
      products(data.products()),
      demand(data.demand),
      sellers(products),
      offers(markets),
      neighbors_(markets) {
    catalog.blocks = (products + lane_count - 1) / lane_count;
    catalog.penalty = 2 * tabulate_distances(data) + list_offers(data) + 1;
    catalog.unit = std::ranges::all_of(demand, [](int units) { return units <= 1; });
    const std::int64_t units = std::accumulate(demand.begin(), demand.end(), std::int64_t{0});
    catalog.narrow = units * catalog.penalty <= std::numeric_limits<std::int32_t>::max() / 2;
    fill_rows();
    if (!catalog.unit) {
        catalog.demand.resize(catalog.blocks);
        catalog.largest.resize(catalog.blocks);
        catalog.slots.resize(markets);
        catalog.first_rung = {0};
        for (int block = 0; block < catalog.blocks; ++block) build_rungs(block);
    }
    kernels = purchase_kernels(catalog, set);
}

/// Returns the longest.
int Model::tabulate_distances(const Data& data) {
    distances_.resize(static_cast<std::size_t>(markets) * markets);
    for (int a = 0; a < markets; ++a) {
        for (int b = 0; b < a; ++b) {
            const int there = data.distance(a, b);
            const int back = data.matrix.empty() ? there : data.distance(b, a);
            distances_[a * markets + b] = there;
            distances_[b * markets + a] = back;
            symmetric = symmetric && there == back;
        }
    }
    charge(3 * std::ssize(distances_));
    return std::ranges::max(distances_);
}

/// Returns the highest price.
int Model::list_offers(const Data& data) {
    int highest = 0;
    std::vector<std::vector<std::int64_t>> keys(products);
    const auto offer_of = [&](const Listing& listing) {
        return Offer{listing.market, listing.product, listing.price,
                     std::min(listing.quantity, demand[listing.product])};
    };
    for (int i = 0; i < std::ssize(data.listings); ++i) {
        const Offer offer = offer_of(data.listings[i]);
        if (offer.quantity == 0) continue;
        offers[offer.market].push_back(offer);
        keys[offer.product].push_back(key_of(offer.price, i));
        highest = std::max(highest, offer.price);
    }
    for (int product = 0; product < products; ++product) {
        sort_keys(keys[product]);
        sellers[product].reserve(keys[product].size());
        for (const std::int64_t key : keys[product])
            sellers[product].push_back(offer_of(data.listings[static_cast<std::uint32_t>(key)]));
    }
    charge(35 * std::ssize(data.listings) + 200 * (markets + products));
    return highest;
}

void Model::fill_rows() {
    std::vector<Block> unsold(catalog.blocks);
    for (int product = 0; product < products; ++product)
        if (demand[product] > 0)
            unsold[product / lane_count].lanes[product % lane_count] = catalog.penalty;
    catalog.price.reserve(unsold.size() * markets);
    if (!catalog.unit) catalog.quantity.resize(unsold.size() * markets);
    for (int market = 0; market < markets; ++market) {
        catalog.price.insert(catalog.price.end(), unsold.begin(), unsold.end());
        for (const Offer& offer : offers[market]) {
            const int at = market * catalog.blocks + offer.product / lane_count;
            catalog.price[at].lanes[offer.product % lane_count] = offer.price;
            if (!catalog.unit)
                catalog.quantity[at].lanes[offer.product % lane_count] = offer.quantity;
        }
    }
    charge(20 * std::ssize(catalog.price));
}

void Model::build_rungs(int block) {
    const int first = catalog.first_rung.back();
    const Rung beyond{Lanes{} + catalog.penalty, Lanes{}};
    catalog.rungs.push_back(beyond);
    for (int lane = 0; lane < lane_count && block * lane_count + lane < products; ++lane) {
        const int product = block * lane_count + lane;
        int rung = first - 1;
        int largest = 0;
        for (const Offer& offer : sellers[product]) {
            if (rung < first || catalog.rungs[rung].price[lane] < offer.price) {
                if (rung >= first)
                    catalog.rungs[rung].width[lane] = offer.price - catalog.rungs[rung].price[lane];
                if (++rung == std::ssize(catalog.rungs)) catalog.rungs.push_back(beyond);
                catalog.rungs[rung].price[lane] = offer.price;
                catalog.rungs[rung].width[lane] = catalog.penalty - offer.price;
            }
            catalog.slots[offer.market].push_back({rung, lane, offer.quantity});
            largest = std::max(largest, offer.quantity);
        }
        catalog.demand[block].lanes[lane] = demand[product];
        catalog.largest[block].lanes[lane] = largest;
        charge(15 * std::ssize(sellers[product]));
    }
    catalog.first_rung.push_back(static_cast<int>(catalog.rungs.size()));
}

void Model::sort_neighbors(int market) const {
    std::vector<std::int64_t> keys;
    keys.reserve(markets);
    for (int other = 0; other < markets; ++other)
        if (other != market) keys.push_back(key_of(distance(market, other), other));
    sort_keys(keys);
    neighbors_[market].reserve(keys.size());
    for (const std::int64_t key : keys) neighbors_[market].push_back(static_cast<int>(key));
}

int Model::supply(int market, int product) const {
    if (catalog.unit) return price(market, product) < catalog.penalty ? demand[product] : 0;
    return catalog.quantity[market * catalog.blocks + product / lane_count]
        .lanes[product % lane_count];
}

}  // namespace coevo::tpp::kernel
