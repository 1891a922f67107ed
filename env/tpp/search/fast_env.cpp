#include <coevo/tpp.hpp>
#include <limits>

#include "env/tpp/search/plans.hpp"
#include "env/tpp/search/state.hpp"

namespace coevo::tpp {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int work_per_lookup = 2;

void check_index(const char* what, int index, int count) {
    check_range(what, index, 0, count - 1);
    charge(work_per_lookup);
}

}  // namespace

void SharedInformation::suggest(const Tour& tour) {
    constexpr std::size_t most_kept = 16;
    candidate_tours.push_back(tour);
    if (candidate_tours.size() > most_kept)
        candidate_tours.erase(candidate_tours.begin(), candidate_tours.end() - most_kept);
    charge(60 + std::ssize(tour) / 8);
}

FastEnv::FastEnv(const kernel::Model& model)
    : model_(model),
      distances_(model.distances_from(0)),
      markets_(model.markets),
      products_(model.products) {}

const std::vector<int>& FastEnv::neighbors(int market) const {
    check_index("neighbors(): market", market, markets_);
    return model_.neighbors(market);
}

bool FastEnv::symmetric() const {
    return model_.symmetric;
}

bool FastEnv::unit_demand() const {
    return model_.catalog.unit;
}

int FastEnv::demand(int product) const {
    check_index("demand(): product", product, products_);
    return model_.demand[product];
}

double FastEnv::price(int market, int product) const {
    check_index("price(): market", market, markets_);
    check_index("price(): product", product, products_);
    return model_.supply(market, product) > 0 ? model_.price(market, product) : infinity;
}

int FastEnv::supply(int market, int product) const {
    check_index("supply(): market", market, markets_);
    check_index("supply(): product", product, products_);
    return model_.supply(market, product);
}

const std::vector<Offer>& FastEnv::sellers(int product) const {
    check_index("sellers(): product", product, products_);
    return model_.sellers[product];
}

const std::vector<Offer>& FastEnv::offers(int market) const {
    check_index("offers(): market", market, markets_);
    return model_.offers[market];
}

double FastEnv::shortage_penalty() const {
    return model_.catalog.penalty;
}

double FastEnv::evaluate(const Tour& tour, const Plan& plan) const {
    ++coevo_meter.moves_tested;
    if (!kernel::tour_defect(model_, tour).empty()) return infinity;
    const kernel::Bill bill = kernel::price_plan(model_, tour, plan);
    if (!bill.defect.empty()) return infinity;
    return static_cast<double>(kernel::Route(model_, tour).length() + bill.cost +
                               bill.shortage * model_.catalog.penalty);
}

double FastEnv::evaluate(const Tour& tour) const {
    ++coevo_meter.moves_tested;
    if (!kernel::tour_defect(model_, tour).empty()) return infinity;
    kernel::Holdings holdings;
    model_.kernels.assign(model_.catalog, holdings, tour);
    charge(80);
    return static_cast<double>(kernel::Route(model_, tour).length() + holdings.cost);
}

Plan FastEnv::greedy_purchase(const Tour& tour) const {
    return kernel::cheapest_plan(model_, kernel::normalized(model_, tour));
}

std::vector<double> FastEnv::city_value_analysis(const Tour& tour) const {
    Rng unused;
    const kernel::State state(model_, unused, kernel::normalized(model_, tour));
    std::vector<double> values(markets_, infinity);
    for (int market = 1; market < markets_; ++market)
        values[market] = static_cast<double>(
            state.route().visits(market) ? state.drop_delta(market) : -state.add_delta(market));
    coevo_meter.moves_tested += markets_ - 1;
    return values;
}

double FastEnv::drop_city_eval(const Tour& tour, int market) const {
    check_index("drop_city_eval(): market", market, markets_);
    Tour rest = kernel::normalized(model_, tour);
    std::erase(rest, market);
    return evaluate(rest);
}

}  // namespace coevo::tpp
