#include "export/runtime/ttp/arrays.h"

#include <algorithm>

#include "env/ttp/problem.hpp"
#include "env/ttp/reader.hpp"
#include "export/runtime/boundary.hpp"

using namespace coevo;
using namespace coevo::library;

namespace {

std::vector<tsp::Point> cities_of(std::span<const double> x, std::span<const double> y) {
    if (x.empty()) throw InputError("num_cities is 0");
    std::vector<tsp::Point> cities;
    for (long city = 0; city < std::ssize(x); ++city) {
        check_number(x[city], -ttp::max_coordinate, ttp::max_coordinate, "x of city", city);
        check_number(y[city], -ttp::max_coordinate, ttp::max_coordinate, "y of city", city);
        cities.push_back({x[city], y[city]});
    }
    return cities;
}

std::vector<ttp::Data::Item> items_of(std::span<const coevo_PROBLEM_item> given, int num_cities) {
    std::vector<ttp::Data::Item> items;
    double total_weight = 0;
    for (int index = 0; index < std::ssize(given); ++index) {
        const auto [profit, weight, city] = given[index];
        check_number(profit, 0, ttp::max_magnitude, "the profit of item", index);
        check_whole(weight, 0, ttp::max_weight, "the weight of item", index);
        check_whole(city, 0, num_cities - 1, "the city of item", index);
        items.push_back({profit, weight, city, index + 1});
        total_weight += weight;
    }
    check_number(total_weight, 0, ttp::max_total_weight, "the weight of all items");
    return items;
}

ttp::Candidate decoded(const coevo_PROBLEM_solution* solution) {
    return ttp::decode_solution(present(solution, "solution")->bytes).value();
}

}  // namespace

InstancePtr library::read_instance(std::string_view bytes, const std::string& file) {
    std::vector<std::string> warnings;
    return ttp::make_instance("instance", ttp::read_instance(bytes, file, warnings));
}

int coevo_PROBLEM_instance_from_arrays(size_t num_cities, const double* x, const double* y,
                                       size_t num_items, const coevo_PROBLEM_item* items,
                                       double capacity, double min_speed, double max_speed,
                                       double rent, int rounding,
                                       coevo_PROBLEM_instance** instance) {
    return guarded([&] {
        auto*& made = result(instance, "instance");
        check_whole(capacity, 0, ttp::max_total_weight, "capacity");
        check_number(min_speed, ttp::lowest_speed, ttp::max_magnitude, "min_speed");
        check_number(max_speed, min_speed, ttp::max_magnitude, "max_speed");
        check_number(rent, 0, ttp::max_magnitude, "rent");
        check_whole(rounding, COEVO_TTP_ROUND_UP, COEVO_TTP_ROUND_NEAREST, "rounding");
        ttp::Data data;
        data.cities = cities_of(array(x, num_cities, ttp::max_cities, "x"),
                                array(y, num_cities, ttp::max_cities, "y"));
        data.items = items_of(array(items, num_items, ttp::max_items, "items"), data.num_cities());
        data.capacity = capacity;
        data.min_speed = min_speed;
        data.max_speed = max_speed;
        data.rent = rent;
        data.rounding = rounding == COEVO_TTP_ROUND_UP ? tsp::Rounding::up : tsp::Rounding::nearest;
        made = new coevo_PROBLEM_instance{ttp::make_instance("instance", std::move(data))};
    });
}

int coevo_PROBLEM_solution_from_arrays(const coevo_PROBLEM_instance* instance, size_t num_cities,
                                       const int32_t* tour, size_t num_items,
                                       const uint8_t* packing, coevo_PROBLEM_solution** solution) {
    return guarded([&] {
        auto*& made = result(solution, "solution");
        const InstancePtr& owner = present(instance, "instance")->instance;
        const ttp::Data data = ttp::decode(owner->encode());
        check_whole(static_cast<double>(num_cities), data.num_cities(), data.num_cities(),
                    "num_cities");
        check_whole(static_cast<double>(num_items), data.num_items(), data.num_items(),
                    "num_items");
        const auto cities = array(tour, num_cities, ttp::max_cities, "tour");
        const auto picks = array(packing, num_items, ttp::max_items, "packing");
        made = new coevo_PROBLEM_solution{
            owner,
            ttp::encode_solution({cities.begin(), cities.end()}, {picks.begin(), picks.end()})};
    });
}

int coevo_PROBLEM_solution_sizes(const coevo_PROBLEM_solution* solution, size_t* num_cities,
                                 size_t* num_items) {
    return guarded([&] {
        const ttp::Candidate candidate = decoded(solution);
        *present(num_cities, "num_cities") = candidate.tour.size();
        *present(num_items, "num_items") = candidate.packing.size();
    });
}

int coevo_PROBLEM_solution_to_arrays(const coevo_PROBLEM_solution* solution, size_t num_cities,
                                     int32_t* tour, size_t num_items, uint8_t* packing) {
    return guarded([&] {
        const auto [cities, picks] = decoded(solution);
        std::ranges::copy(cities, room(tour, num_cities, cities.size(), "tour"));
        std::ranges::copy(picks, room(packing, num_items, picks.size(), "packing"));
    });
}
