// Location-routing's readers, generator and picture. Operators need none of them.
#pragma once

#include <array>

#include "model.hpp"

namespace problem {

inline double read_coordinate(coevo::Input& in) {
    return in.real("a coordinate", -1e9, 1e9);
}

/// A whole number, which files of real distances may write as 15.0.
inline int read_amount(coevo::Input& in, const std::string& what, int low, int high = 2e9) {
    const double amount = in.real(what);
    if (amount != std::floor(amount) || amount < low || amount > high)
        in.fail(what + " must be a whole number from " + std::to_string(low) + " to " +
                std::to_string(high));
    return static_cast<int>(amount);
}

/// "vehicle CAPACITY TRIP_COST", then lines of "depot X Y CAPACITY OPENING_COST", and then of
/// "customer X Y DEMAND". The first word has been read.
inline Instance read_keywords(coevo::Input& in) {
    Instance instance;
    instance.vehicle_capacity = in.integer("the vehicle's capacity", 1);
    instance.trip_cost = in.real("the cost of a trip", 0, 1e12);
    while (in.accept("depot"))
        instance.depots.push_back({read_coordinate(in), read_coordinate(in),
                                   in.integer("a depot's capacity", 0),
                                   in.real("an opening cost", 0, 1e12)});
    if (instance.depots.empty()) in.expect("depot");
    do {
        in.expect("customer");
        instance.customers.push_back({read_coordinate(in), read_coordinate(in),
                                      in.integer("a demand", 0, instance.vehicle_capacity)});
    } while (!in.at_end());
    return instance;
}

/// Prodhon's format, which holds only numbers.
inline Instance read_numbers(coevo::Input& in) {
    Instance instance;
    instance.customers.resize(in.integer("the number of customers", 1, 100'000));
    instance.depots.resize(in.integer("the number of depots", 1, 10'000));
    for (Depot& depot : instance.depots) depot = {read_coordinate(in), read_coordinate(in), 0, 0};
    for (Customer& customer : instance.customers)
        customer = {read_coordinate(in), read_coordinate(in), 0};
    instance.vehicle_capacity = read_amount(in, "the vehicle's capacity", 1);
    for (Depot& depot : instance.depots) depot.capacity = read_amount(in, "a depot's capacity", 0);
    for (Customer& customer : instance.customers)
        customer.demand = read_amount(in, "a demand", 0, instance.vehicle_capacity);
    for (Depot& depot : instance.depots) depot.opening_cost = in.real("an opening cost", 0, 1e12);
    instance.trip_cost = in.real("the cost of a trip", 0, 1e12);
    // The format's own note says to truncate, but the published costs are of distances rounded up.
    const bool rounded = read_amount(in, "the closing flag for real distances", 0, 1) == 0;
    for (Depot& depot : instance.depots) depot.rounded = rounded;
    for (Customer& customer : instance.customers) customer.rounded = rounded;
    return instance;
}

inline Instance read_instance(coevo::Input& in) {
    Instance instance = in.accept("vehicle") ? read_keywords(in) : read_numbers(in);
    long demand = 0, capacity = 0;
    for (const Customer& customer : instance.customers) demand += customer.demand;
    for (const Depot& depot : instance.depots) capacity += depot.capacity;
    if (demand > capacity)
        in.fail("the customers demand " + std::to_string(demand) + ", but all depots hold only " +
                std::to_string(capacity) + ", so there is no solution");
    return instance;
}

/// Writes `size` customers, uniform or in clusters, in Prodhon's format. Half of the instances have
/// small depots and rounded distances, as in the files of Prins, Prodhon and Wolfler Calvo, and
/// opening costs from low to dominant. The others have cheap depots without a binding limit and
/// real distances, as in Tuzun and Burke's.
inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    const auto between = [&](int low, int high) { return low + rng.below(high - low + 1); };
    const bool limited = rng.below(2) == 0;
    const int depots = std::min(2 + size / 2, limited ? between(5, 10) : between(10, 20));
    const int side = limited ? 50 : 1000;
    const double unit = limited ? 1 : 0.1;
    const int vehicle = std::array{70, 70, 150, 150, 150, 300}[rng.below(6)];
    const double clustered = std::array{0.0, 0.75, 1.0}[rng.below(3)];
    out << "# kind: " << (limited ? "tight depots" : "loose depots") << ", "
        << (clustered > 0 ? "clustered" : "uniform") << ", "
        << (vehicle < 100 ? "short trips" : "long trips") << '\n';
    out << size << '\n' << depots << "\n\n";

    const auto place = [&](std::pair<int, int> at) {
        out << unit * at.first << ' ' << unit * at.second << '\n';
    };
    for (int depot = 0; depot < depots; ++depot) place({between(0, side), between(0, side)});
    out << '\n';
    const int radius = side / between(6, 12);
    std::vector<std::pair<int, int>> centres(between(2, 5));
    for (auto& centre : centres)
        centre = {between(radius, side - radius), between(radius, side - radius)};
    for (int customer = 0; customer < size; ++customer) {
        const auto [x, y] = centres[customer % centres.size()];
        const bool near = rng.uniform() < clustered;
        place(near ? std::pair{between(x - radius, x + radius), between(y - radius, y + radius)}
                   : std::pair{between(0, side), between(0, side)});
    }

    std::vector<int> demands(size);
    for (int& demand : demands) demand = between(10, 20);
    const int total = std::accumulate(demands.begin(), demands.end(), 0);
    // Capacities lie around an equal share, so some sets of `needed` depots only just suffice.
    const int needed = between(2, std::clamp(depots - 2, 2, 4));
    const int share = std::max(total / needed, 40);
    out << '\n' << vehicle << "\n\n";
    for (int depot = 0; depot < depots; ++depot)
        out << (limited ? share * between(17, 23) / 20 + 5 : total) << '\n';
    out << '\n';
    for (const int demand : demands) out << demand << '\n';
    out << '\n';
    const int opening = limited ? size * between(100, 600) : between(50, 150);
    for (int depot = 0; depot < depots; ++depot)
        out << (limited ? opening * between(75, 125) / 100 : opening) << '\n';
    out << '\n' << (limited ? 1000 : 10) << "\n\n" << (limited ? 0 : 1) << '\n';
}

/// A map with a colour for each depot. Open depots are filled squares, and closed ones hollow.
inline void plot_solution(const Instance& instance, const Solution& solution, std::ostream& out) {
    double left = instance.depots[0].x, right = left, low = instance.depots[0].y, high = low;
    const auto cover = [&](const auto& place) {
        left = std::min(left, place.x);
        right = std::max(right, place.x);
        low = std::min(low, place.y);
        high = std::max(high, place.y);
    };
    std::ranges::for_each(instance.depots, cover);
    std::ranges::for_each(instance.customers, cover);
    const double scale = 480 / std::max({right - left, high - low, 1e-9});
    const auto x = [&](const auto& place) { return 10 + std::lround(scale * (place.x - left)); };
    const auto y = [&](const auto& place) { return 490 - std::lround(scale * (place.y - low)); };

    out << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 500 500'>";
    for (int index = 0, open = 0; index < instance.num_depots(); ++index) {
        const Depot& depot = instance.depots[index];
        const int hue = solution.location[index] ? (210 + 137 * open++) % 360 : -1;
        const std::string colour = hue < 0 ? "gray" : "hsl(" + std::to_string(hue) + ",60%,45%)";
        out << "<g stroke='" << colour << "' fill='" << (hue < 0 ? "none" : colour) << "'>";
        for (const Trip& trip : solution.routing[index]) {
            out << "<polygon fill='none' points='" << x(depot) << ',' << y(depot);
            for (const int stop : trip)
                out << ' ' << x(instance.customers[stop]) << ',' << y(instance.customers[stop]);
            out << "'/>";
            for (const int stop : trip)
                out << "<circle r='2' cx='" << x(instance.customers[stop]) << "' cy='"
                    << y(instance.customers[stop]) << "'/>";
        }
        out << "<rect width='12' height='12' x='" << x(depot) - 6 << "' y='" << y(depot) - 6
            << "'><title>depot " << index << "</title></rect></g>";
    }
    out << "</svg>";
}

}  // namespace problem
