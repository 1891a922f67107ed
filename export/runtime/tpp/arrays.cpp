#include "export/runtime/tpp/arrays.h"

#include <algorithm>
#include <utility>

#include "env/tpp/problem.hpp"
#include "env/tpp/reader.hpp"
#include "export/runtime/boundary.hpp"

using namespace coevo;
using namespace coevo::library;

namespace {

template <class Value>
std::vector<Value> copied(std::span<const Value> values, double low, double high,
                          const char* name) {
    for (long index = 0; index < std::ssize(values); ++index)
        check_number(values[index], low, high, name, index);
    return {values.begin(), values.end()};
}

void add_offers(tpp::Data& data, std::span<const coevo_PROBLEM_offer> offers) {
    for (long index = 0; index < std::ssize(offers); ++index) {
        const auto [market, product, price, quantity] = offers[index];
        check_whole(market, 0, data.markets - 1, "the market of offer", index);
        check_whole(product, 0, data.products() - 1, "the product of offer", index);
        check_whole(price, 0, tpp::max_price, "the price of offer", index);
        check_whole(quantity, 0, tpp::max_quantity, "the quantity of offer", index);
        data.listings.push_back({market, product, price, quantity});
    }
    std::ranges::sort(data.listings, {}, [](const tpp::Listing& listing) {
        return std::pair(listing.market, listing.product);
    });
}

/// The reader holds the rules on supply, demand and repeated offers.
void check_as_a_whole(tpp::Data data) {
    data.x.assign(data.markets, 0);
    data.y.assign(data.markets, 0);
    try {
        read_instance(tpp::write_instance(data, "arrays"), "arrays");
    } catch (const InputError& error) {
        const std::string message = error.what();
        throw InputError(message.substr(message.find(' ') + 1) + " (counting from 1)");
    }
}

tpp::SolutionData decoded(const coevo_PROBLEM_solution* solution) {
    return tpp::decode_solution(present(solution, "solution")->bytes).value();
}

}  // namespace

InstancePtr library::read_instance(std::string_view bytes, const std::string& file) {
    std::vector<std::string> warnings;
    return tpp::make_instance("instance", tpp::read_instance(bytes, file, warnings));
}

int coevo_PROBLEM_instance_from_arrays(size_t num_markets, const double* x, const double* y,
                                       const int32_t* distances, size_t num_products,
                                       const int32_t* demand, size_t num_offers,
                                       const coevo_PROBLEM_offer* offers,
                                       coevo_PROBLEM_instance** instance) {
    return guarded([&] {
        auto*& made = result(instance, "instance");
        check_whole(static_cast<double>(num_markets), 1, tpp::max_markets, "num_markets");
        if ((distances == nullptr) == (x == nullptr && y == nullptr))
            throw InputError("give either x and y, or distances");
        tpp::Data data;
        data.markets = static_cast<int>(num_markets);
        data.demand = copied(array(demand, num_products, tpp::max_products, "demand"), 0,
                             tpp::max_quantity, "the demand of product");
        add_offers(data, array(offers, num_offers, tpp::max_markets_times_products, "offers"));
        check_as_a_whole(data);
        if (distances != nullptr) {
            data.matrix = copied(std::span(distances, num_markets * num_markets), 0,
                                 tpp::max_distance, "distance");
            for (size_t at = 0; at < num_markets; ++at) data.matrix[at * num_markets + at] = 0;
        } else {
            constexpr double limit = tpp::max_coordinate;
            data.x = copied(std::span(present(x, "x"), num_markets), -limit, limit, "x of market");
            data.y = copied(std::span(present(y, "y"), num_markets), -limit, limit, "y of market");
        }
        made = new coevo_PROBLEM_instance{tpp::make_instance("instance", std::move(data))};
    });
}

int coevo_PROBLEM_solution_from_arrays(const coevo_PROBLEM_instance* instance, size_t tour_length,
                                       const int32_t* tour, size_t num_purchases,
                                       const coevo_PROBLEM_purchase* purchases,
                                       coevo_PROBLEM_solution** solution) {
    return guarded([&] {
        auto*& made = result(solution, "solution");
        const InstancePtr& owner = present(instance, "instance")->instance;
        const auto markets = array(tour, tour_length, owner->size(), "tour");
        tpp::SolutionData data{{markets.begin(), markets.end()}, {}};
        for (const auto [product, market, quantity] :
             array(purchases, num_purchases, tpp::max_markets_times_products, "purchases"))
            data.purchases.push_back({product, market, quantity});
        made = new coevo_PROBLEM_solution{owner, tpp::encode(data)};
    });
}

int coevo_PROBLEM_solution_sizes(const coevo_PROBLEM_solution* solution, size_t* tour_length,
                                 size_t* num_purchases) {
    return guarded([&] {
        const tpp::SolutionData data = decoded(solution);
        *present(tour_length, "tour_length") = data.tour.size();
        *present(num_purchases, "num_purchases") = data.purchases.size();
    });
}

int coevo_PROBLEM_solution_to_arrays(const coevo_PROBLEM_solution* solution, size_t tour_length,
                                     int32_t* tour, size_t num_purchases,
                                     coevo_PROBLEM_purchase* purchases) {
    return guarded([&] {
        const auto [markets, bought] = decoded(solution);
        std::ranges::copy(markets, room(tour, tour_length, markets.size(), "tour"));
        auto* next = room(purchases, num_purchases, bought.size(), "purchases");
        for (const auto [product, market, quantity] : bought) *next++ = {product, market, quantity};
    });
}
