// Location-routing's cheap move tests.
#pragma once

#include "model.hpp"

namespace problem {

/// The distances of an instance. A place is a customer's number, or place_of(depot).
class Network {
public:
    const Instance& instance;
    /// By place: the nearest other customers, nearest first; at most 100.
    std::vector<std::vector<int>> neighbours;

    explicit Network(const Instance& data) : instance(data), places_(data.customers) {
        for (const Depot& depot : data.depots)
            places_.push_back({depot.x, depot.y, 0, depot.rounded});
        std::vector<std::pair<double, int>> others;
        for (int from = 0; from < std::ssize(places_); ++from) {
            others.clear();
            for (int to = 0; to < std::ssize(places_); ++to) {
                const double length = distance_between(places_[from], places_[to]);
                if (places_.size() <= largest_matrix) matrix_.push_back(length);
                if (to != from && to < data.size()) others.emplace_back(length, to);
            }
            const auto last = others.begin() + std::min<long>(100, std::ssize(others));
            std::nth_element(others.begin(), last, others.end());
            std::sort(others.begin(), last);
            std::vector<int>& nearest = neighbours.emplace_back();
            for (auto other = others.begin(); other != last; ++other)
                nearest.push_back(other->second);
        }
    }

    int place_of(int depot) const { return instance.size() + depot; }
    /// Between two places; symmetric.
    double distance(int from, int to) const {
        if (places_.size() > largest_matrix) return distance_between(places_[from], places_[to]);
        return matrix_[from * places_.size() + to];
    }

private:
    static constexpr std::size_t largest_matrix = 2000;
    std::vector<Customer> places_;
    std::vector<double> matrix_;
};

/// A solution in the making. Customers may be missing, and depots and vehicles overloaded. A depot
/// is open, and paid for, exactly while it has a customer. Read the fields freely, but change them
/// only by the methods, which keep them all up to date. Assigning a Plan to another is O(size).
class Plan {
public:
    struct Route {
        int depot = 0;
        Trip stops;  // If empty, the route is unused and costs nothing.
        long load = 0;
    };
    struct Insertion {
        double cost;
        int position;
    };

    std::vector<Route> routes;     // A route keeps its index. The list grows, and never shrinks.
    std::vector<int> route_of;     // By customer; -1 while it is missing.
    std::vector<int> position_of;  // By customer: its index in its route's stops.
    std::vector<long> depot_load;  // By depot.
    std::vector<int> depot_stops;  // By depot: its number of customers.
    double cost = 0;               // Opening costs, trip costs and distance; no penalties.
    long depot_excess = 0;         // Load above capacity, summed over the depots.
    long vehicle_excess = 0;       // Likewise over the routes.
    int missing;                   // The number of customers in no route.

    /// Takes the solution's routing, which need not hold every customer, and commits.
    Plan(const Network& network, const Solution& solution)
        : route_of(network.instance.size(), -1),
          position_of(network.instance.size()),
          depot_load(network.instance.num_depots()),
          depot_stops(network.instance.num_depots()),
          missing(network.instance.size()),
          network_(&network) {
        for (int depot = 0; depot < std::ssize(solution.routing); ++depot)
            for (const Trip& trip : solution.routing[depot]) append(unused_route(depot), trip);
        commit();
    }

    bool feasible() const { return missing == 0 && depot_excess == 0 && vehicle_excess == 0; }

    /// The components, at the same cost if feasible(): for env.shared.suggest(). O(size).
    Solution solution() const {
        Solution result{Location(depot_load.size()), Assignment(route_of.size()),
                        Routing(depot_load.size())};
        for (const Route& route : routes) {
            if (route.stops.empty()) continue;
            result.location[route.depot] = 1;
            result.routing[route.depot].push_back(route.stops);
            for (const int customer : route.stops) result.assignment[customer] = route.depot;
        }
        return result;
    }

    // Tests. Each is O(1) unless it says otherwise. Costs include the trip's and the depot's, where
    // the customer is their only one. No test of cost looks at capacities.

    /// The place at a position of a route; its depot's before the first stop and after the last.
    int place_at(int route, int position) const {
        const Route& r = routes[route];
        const bool inside = position >= 0 && position < std::ssize(r.stops);
        return inside ? r.stops[position] : network_->place_of(r.depot);
    }
    bool fits_vehicle(int customer, int route) const {
        return routes[route].load + demand(customer) <= instance().vehicle_capacity;
    }
    /// How much depot_excess grows if a depot's load grows by `load`, which may be negative.
    long added_excess(int depot, long load) const {
        const long over = depot_load[depot] - instance().depots[depot].capacity;
        return std::max(over + load, 0L) - std::max(over, 0L);
    }
    /// What insert() adds to the cost. `position` is 0..stops.size().
    double insertion_cost(int customer, int route, int position) const {
        return fixed_cost(routes[route], 0) +
               detour(place_at(route, position - 1), customer, place_at(route, position));
    }
    /// What inserting into unused_route(depot) adds to the cost.
    double new_route_cost(int customer, int depot) const {
        return instance().trip_cost + 2 * network_->distance(network_->place_of(depot), customer) +
               (depot_stops[depot] == 0 ? instance().depots[depot].opening_cost : 0);
    }
    /// What remove() takes off the cost.
    double removal_gain(int customer) const {
        const int route = route_of[customer], at = position_of[customer];
        return fixed_cost(routes[route], 1) +
               detour(place_at(route, at - 1), customer, place_at(route, at + 1));
    }
    /// The least insertion_cost() in a route. O(its length), and faster than a call a position.
    Insertion cheapest_insertion(int customer, int route) const {
        const Route& r = routes[route];
        const int home = network_->place_of(r.depot), count = static_cast<int>(r.stops.size());
        Insertion best{detour(place_at(route, count - 1), customer, home), count};
        for (int at = 0, before = home; at < count; before = r.stops[at++])
            if (const double added = detour(before, customer, r.stops[at]); added < best.cost)
                best = {added, at};
        return {best.cost + fixed_cost(r, 0), best.position};
    }

    // Changes. Each is O(the length of a route) unless it says otherwise.

    /// An empty route, now of this depot; fill it before you ask for another. O(routes). It may add
    /// a route, which ends references into `routes`.
    int unused_route(int depot) {
        int route = 0;
        while (route < std::ssize(routes) && !routes[route].stops.empty()) ++route;
        if (route == std::ssize(routes)) routes.emplace_back();
        is_saved_.resize(routes.size());
        save(route);
        routes[route].depot = depot;
        return route;
    }
    /// The customer must be missing.
    void insert(int customer, int route, int position) {
        if (route_of[customer] >= 0) coevo_misuse("insert() got a customer that is in a route");
        coevo::check_range("insert()'s position", position, 0, std::ssize(routes[route].stops));
        save(route);
        cost += insertion_cost(customer, route, position);
        put(customer, route, position);
    }
    /// Does nothing if the customer is missing already.
    void remove(int customer) {
        if (route_of[customer] < 0) return;
        save(route_of[customer]);
        cost -= removal_gain(customer);
        take(customer);
    }
    /// Takes these customers from wherever they are, and adds them to the end of a route in this
    /// order. With a copy of some stops, it reverses, splits, joins or rehomes routes. O(length)
    /// for each customer.
    void append(int route, Trip customers) {
        for (const int customer : customers) {
            remove(customer);
            insert(customer, route, static_cast<int>(routes[route].stops.size()));
        }
    }

    /// Makes the present state the one that undo() returns to. O(routes changed).
    void commit() {
        for (const Saved& saved : saved_) is_saved_[saved.route] = false;
        saved_.clear();
        saved_stops_.clear();
        saved_cost_ = cost;
    }
    /// Takes back every change since commit(). O(the stops of the routes changed).
    void undo() {
        for (const Saved& saved : saved_) {
            Route& route = routes[saved.route];
            while (!route.stops.empty()) take(route.stops.back());
            route.depot = saved.depot;
        }
        std::size_t next = 0;
        for (const Saved& saved : saved_)
            for (int at = 0; at < saved.count; ++at) put(saved_stops_[next++], saved.route, at);
        cost = saved_cost_;
        commit();
    }

private:
    struct Saved {
        int route, depot, count;
    };

    const Instance& instance() const { return network_->instance; }
    int demand(int customer) const { return instance().customers[customer].demand; }
    double detour(int before, int customer, int after) const {
        ++coevo_meter.moves_tested;
        return network_->distance(customer, before) + network_->distance(customer, after) -
               network_->distance(before, after);
    }
    /// The costs of the trip, if it has just `stops` customers, and of the depot, if that has too.
    double fixed_cost(const Route& route, int stops) const {
        if (std::ssize(route.stops) != stops) return 0;
        const bool only = depot_stops[route.depot] == stops;
        return instance().trip_cost + (only ? instance().depots[route.depot].opening_cost : 0);
    }
    void save(int route) {
        if (std::exchange(is_saved_[route], true)) return;
        const Trip& stops = routes[route].stops;
        saved_.push_back({route, routes[route].depot, static_cast<int>(stops.size())});
        saved_stops_.insert(saved_stops_.end(), stops.begin(), stops.end());
    }
    void put(int customer, int route, int position) {
        routes[route].stops.insert(routes[route].stops.begin() + position, customer);
        route_of[customer] = route;
        book(route, position, customer, 1);
    }
    void take(int customer) {
        const int route = std::exchange(route_of[customer], -1), position = position_of[customer];
        routes[route].stops.erase(routes[route].stops.begin() + position);
        book(route, position, customer, -1);
    }
    /// Brings the sums up to date after a customer has come (1) or gone (-1) at a position.
    void book(int route, int position, int customer, int sign) {
        Route& r = routes[route];
        for (; position < std::ssize(r.stops); ++position)
            position_of[r.stops[position]] = position;
        const long load = sign * demand(customer), over = r.load - instance().vehicle_capacity;
        vehicle_excess += std::max(over + load, 0L) - std::max(over, 0L);
        depot_excess += added_excess(r.depot, load);
        r.load += load;
        depot_load[r.depot] += load;
        depot_stops[r.depot] += sign;
        missing -= sign;
    }

    const Network* network_;
    std::vector<Saved> saved_;  // The routes changed since commit(), as they were then.
    std::vector<int> saved_stops_, is_saved_;
    double saved_cost_ = 0;
};

}  // namespace problem
