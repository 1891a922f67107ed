// Location-routing as three components: the types, the rules, the cost and a start.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Depot {
    double x, y;
    int capacity;
    double opening_cost;
    bool rounded = false;  // The same for all places: see distance_between().
};

struct Customer {
    double x, y;
    int demand;
    bool rounded = false;
};

struct Instance {
    std::vector<Depot> depots;
    std::vector<Customer> customers;
    int vehicle_capacity = 0;
    double trip_cost = 0;
    int size() const { return static_cast<int>(customers.size()); }
    int num_depots() const { return static_cast<int>(depots.size()); }
};

using Location = std::vector<int>;    // By depot: 1 if open, else 0.
using Assignment = std::vector<int>;  // By customer: its depot.
using Trip = std::vector<int>;        // Customers in order, without the depot; not empty.
using Routing = std::vector<std::vector<Trip>>;  // By depot: its trips.

struct Solution {
    Location location;
    Assignment assignment;
    Routing routing;
};

/// Between depots and customers in any combination. Some files ask for whole hundredths.
template <class A, class B>
double distance_between(const A& a, const B& b) {
    const double straight = std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
    return a.rounded || b.rounded ? std::ceil(100 * straight) : straight;
}

inline long trip_load(const Instance& instance, const Trip& trip) {
    long load = 0;
    for (const int customer : trip) load += instance.customers[customer].demand;
    return load;
}

/// The capacity that a depot has left.
inline long depot_room(const Instance& instance, const Solution& solution, int depot) {
    long room = instance.depots[depot].capacity;
    for (const Trip& trip : solution.routing[depot]) room -= trip_load(instance, trip);
    return room;
}

inline double trip_length(const Instance& instance, int depot, const Trip& trip) {
    const auto& customers = instance.customers;
    double length = distance_between(instance.depots[depot], customers[trip.front()]) +
                    distance_between(instance.depots[depot], customers[trip.back()]);
    for (std::size_t stop = 1; stop < trip.size(); ++stop)
        length += distance_between(customers[trip[stop - 1]], customers[trip[stop]]);
    return length;
}

/// Takes a customer out of its trip, dropping the trip if that empties it.
inline void remove_customer(Solution& solution, int customer) {
    for (auto& trips : solution.routing) {
        for (Trip& trip : trips) std::erase(trip, customer);
        std::erase_if(trips, [](const Trip& trip) { return trip.empty(); });
    }
}

/// Puts a removed customer where it costs least, at `only_depot` or, with -1, at any open depot,
/// and assigns it there. False, and nothing changes, when no such depot has room.
inline bool insert_customer(const Instance& instance, Solution& solution, int customer,
                            int only_depot = -1) {
    const Customer& guest = instance.customers[customer];
    struct Place {
        double cost;
        int depot;
        std::size_t trip, stop;
    } best{std::numeric_limits<double>::infinity(), -1, 0, 0};
    for (int depot = 0; depot < instance.num_depots(); ++depot) {
        if (!solution.location[depot] || (only_depot >= 0 && depot != only_depot)) continue;
        if (depot_room(instance, solution, depot) < guest.demand) continue;
        const Customer home{instance.depots[depot].x, instance.depots[depot].y, 0, guest.rounded};
        const auto& trips = solution.routing[depot];
        const double alone = instance.trip_cost + 2 * distance_between(home, guest);
        if (alone < best.cost) best = {alone, depot, trips.size(), 0};
        for (std::size_t index = 0; index < trips.size(); ++index) {
            const Trip& trip = trips[index];
            if (trip_load(instance, trip) + guest.demand > instance.vehicle_capacity) continue;
            for (std::size_t stop = 0; stop <= trip.size(); ++stop) {
                const Customer& a = stop == 0 ? home : instance.customers[trip[stop - 1]];
                const Customer& b = stop == trip.size() ? home : instance.customers[trip[stop]];
                const double cost = distance_between(a, guest) + distance_between(guest, b) -
                                    distance_between(a, b);
                if (cost < best.cost) best = {cost, depot, index, stop};
            }
        }
    }
    if (best.depot < 0) return false;
    auto& trips = solution.routing[best.depot];
    if (best.trip == trips.size()) trips.emplace_back();
    trips[best.trip].insert(trips[best.trip].begin() + best.stop, customer);
    solution.assignment[customer] = best.depot;
    return true;
}

inline std::string check_location(const Instance& instance, const Location& location) {
    if (location.size() != instance.depots.size()) return "the location needs one entry a depot";
    for (const int open : location)
        if (open != 0 && open != 1) return "the location may hold only 0 and 1";
    return "";
}

inline std::string check_assignment(const Instance& instance, const Solution& solution) {
    if (solution.assignment.size() != instance.customers.size())
        return "the assignment needs one entry a customer";
    for (const int depot : solution.assignment)
        if (depot < 0 || depot >= instance.num_depots() || !solution.location[depot])
            return "a customer is assigned to " + std::to_string(depot) + ", not an open depot";
    return "";
}

/// Fits assignment and routing to a changed location. Empty, or why that cannot be done.
inline std::string follow_location(const Instance& instance, Solution& solution) {
    if (auto why = check_location(instance, solution.location); !why.empty()) return why;
    std::vector<int> unused;
    for (int depot = 0; depot < instance.num_depots(); ++depot)
        if (solution.location[depot] && solution.routing[depot].empty()) unused.push_back(depot);

    std::vector<std::pair<int, int>> movers;  // A customer, and the depot that draws it or -1.
    for (int customer = 0; customer < instance.size(); ++customer) {
        const auto away = [&](int depot) {
            return distance_between(instance.depots[depot], instance.customers[customer]);
        };
        const int old_depot = solution.assignment[customer];
        int nearest = old_depot;
        for (const int depot : unused)
            if (away(depot) < away(nearest)) nearest = depot;
        if (nearest == old_depot && solution.location[old_depot]) continue;
        remove_customer(solution, customer);
        movers.emplace_back(customer, nearest == old_depot ? -1 : nearest);
    }
    for (const auto& [customer, depot] : movers)
        if (!insert_customer(instance, solution, customer, depot) &&
            !insert_customer(instance, solution, customer))
            return "no open depot has room for customer " + std::to_string(customer);
    return "";
}

/// Fits the routing to a changed assignment. Empty, or why that cannot be done.
inline std::string follow_assignment(const Instance& instance, Solution& solution) {
    if (auto why = check_assignment(instance, solution); !why.empty()) return why;
    std::vector<int> movers;
    for (int depot = 0; depot < instance.num_depots(); ++depot)
        for (const Trip& trip : solution.routing[depot])
            for (const int customer : trip)
                if (solution.assignment[customer] != depot) movers.push_back(customer);
    for (const int customer : movers) remove_customer(solution, customer);
    for (const int customer : movers)
        if (!insert_customer(instance, solution, customer, solution.assignment[customer]))
            return "depot " + std::to_string(solution.assignment[customer]) + " is over capacity";
    return "";
}

/// Opens every depot and inserts the customers, the largest demands first.
inline Solution start_solution(const Instance& instance, coevo::Rng& rng) {
    Solution start{Location(instance.depots.size(), 1), Assignment(instance.customers.size(), 0),
                   Routing(instance.depots.size())};
    std::vector<int> queue(instance.customers.size());
    std::iota(queue.begin(), queue.end(), 0);
    std::shuffle(queue.begin(), queue.end(), rng);
    std::stable_sort(queue.begin(), queue.end(), [&](int a, int b) {
        return instance.customers[a].demand > instance.customers[b].demand;
    });
    const auto nearby = [&](int customer) { return insert_customer(instance, start, customer); };
    if (std::ranges::all_of(queue, nearby)) return start;
    start.routing = Routing(instance.depots.size());  // Room is scarce: fill depot after depot.
    for (const int customer : queue)
        for (int depot = 0; depot < instance.num_depots(); ++depot)
            if (insert_customer(instance, start, customer, depot)) break;
    return start;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    if (auto why = check_location(instance, solution.location); !why.empty()) return why;
    if (auto why = check_assignment(instance, solution); !why.empty()) return why;
    if (solution.routing.size() != instance.depots.size())
        return "the routing needs one list of trips a depot";
    std::vector<int> visits(instance.customers.size());
    for (int depot = 0; depot < instance.num_depots(); ++depot) {
        for (const Trip& trip : solution.routing[depot]) {
            if (trip.empty()) return "a trip is empty";
            for (const int customer : trip) {
                if (customer < 0 || customer >= instance.size())
                    return "there is no customer " + std::to_string(customer);
                if (solution.assignment[customer] != depot)
                    return "customer " + std::to_string(customer) + " is served by the wrong depot";
                ++visits[customer];
            }
            if (trip_load(instance, trip) > instance.vehicle_capacity)
                return "a trip of depot " + std::to_string(depot) + " is over capacity";
        }
        if (depot_room(instance, solution, depot) < 0)
            return "depot " + std::to_string(depot) + " is over capacity";
    }
    for (int customer = 0; customer < instance.size(); ++customer)
        if (visits[customer] != 1)
            return "customer " + std::to_string(customer) + " is not visited exactly once";
    return "";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    double cost = 0;
    for (int depot = 0; depot < instance.num_depots(); ++depot) {
        if (solution.location[depot]) cost += instance.depots[depot].opening_cost;
        for (const Trip& trip : solution.routing[depot])
            cost += instance.trip_cost + trip_length(instance, depot, trip);
    }
    return cost;
}

/// Roughly a good cost: that of a start, less the share of the depots that the demand can spare.
inline double reward_scale(const Instance& instance) {
    double demand = 0, capacity = 1, opening = 0;
    for (const Customer& customer : instance.customers) demand += customer.demand;
    for (const Depot& depot : instance.depots) {
        capacity += depot.capacity;
        opening += depot.opening_cost;
    }
    coevo::Rng rng(1);
    const double spare = 1 - std::max(demand / capacity, 1.0 / instance.num_depots());
    const double cost = score_solution(instance, start_solution(instance, rng)) - spare * opening;
    return cost > 0 ? cost : 1;
}

}  // namespace problem
