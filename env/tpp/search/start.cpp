#include "env/tpp/search/start.hpp"

#include <algorithm>
#include <numeric>

#include "env/tpp/search/plans.hpp"
#include "env/tpp/search/route.hpp"

namespace coevo::tpp::kernel {
namespace {

constexpr double start_share = 0.2;
constexpr double start_noise = 1;

/// The cheapest purchases when every market is open, which no solution's can undercut.
struct OpenMarkets {
    explicit OpenMarkets(const Model& model) : used(model.markets) {
        for (int product = 0; product < model.products; ++product) {
            int wanted = model.demand[product];
            int sellers = 0;
            int largest = 0;
            for (; wanted > 0 && sellers < std::ssize(model.sellers[product]); ++sellers) {
                const Offer& offer = model.sellers[product][sellers];
                const int units = std::min(wanted, offer.quantity);
                wanted -= units;
                bill += std::int64_t{units} * offer.price;
                used[offer.market] = true;
                largest = std::max(largest, units);
            }
            if (largest > 0) needed = std::max(needed, model.demand[product] / largest);
            charge(3 + 2 * sellers);
        }
    }

    std::int64_t bill = 0;
    std::vector<bool> used;  ///< By market.
    int needed = 0;          ///< About the fewest markets that can meet the demand.
};

/// The markets that the cheapest purchases use, each inserted where it adds least to the tour.
Tour tour_of_cheapest_sellers(const Model& model, const OpenMarkets& open) {
    Route route(model, Tour{0});
    for (int market = 1; market < model.markets; ++market)
        if (open.used[market]) route.insert(market, route.cheapest_insertion(market).after);
    return route.tour();
}

}  // namespace

// Greedy covering suits few markets, where travel counts. Where the demand needs hundreds, it is
// slow and buys dearly, and it is better to begin with the cheapest sellers and drop from them.
WorkingSolution construct_start(const Model& model, FastEnv& env, Pacer& pacer) {
    const OpenMarkets open(model);
    Tour everywhere(model.markets);
    std::iota(everywhere.begin(), everywhere.end(), 0);
    const auto to_beat = static_cast<double>(open.bill + Route(model, everywhere).length());

    WorkingSolution start(env, Tour{0});
    // Each step of the covering prices every offer.
    const double covering_work = static_cast<double>(open.needed) * std::ssize(model.catalog.price);
    if (covering_work <= start_share * pacer.budget()) {
        pacer.begin_share(start_share);
        start.repair(start_noise);
        start.improve_tour();
        if (!share_spent() && start.cost() <= to_beat) return start;
    }

    pacer.begin_share(start_share);
    WorkingSolution cheap(env, tour_of_cheapest_sellers(model, open));
    // Where distances are not metric, leaving a market out can lengthen the tour.
    if (cheap.cost() > to_beat) cheap = WorkingSolution(env, everywhere);
    cheap.improve();
    return start.feasible() && start.cost() <= cheap.cost() ? start : cheap;
}

}  // namespace coevo::tpp::kernel
