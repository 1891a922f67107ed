// An assignment under capacities, with fixed costs that only many changes together can save.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Site {
    double x;
    double y;
    int amount;  // A customer's demand, or a facility's fixed cost.
};

struct Instance {
    int capacity = 0;
    std::vector<Site> facilities;
    std::vector<Site> customers;
    int size() const { return static_cast<int>(customers.size()); }
};

using Suppliers = std::vector<int>;  // By customer.

struct Solution {
    Suppliers suppliers;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance;
    instance.capacity = in.integer("the capacity", 1);
    for (std::vector<Site>* sites : {&instance.facilities, &instance.customers})
        for (int left = in.integer("a number of sites", 1); left > 0; --left)
            sites->push_back({in.real("x"), in.real("y"), in.integer("an amount", 0, 1'000'000)});
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    const int facilities = 2 + size / 4;
    out << 120 + rng.below(100) << '\n' << facilities << '\n';
    for (int site = 0; site < facilities; ++site)
        out << rng.below(100) << ' ' << rng.below(100) << ' ' << 1000 + rng.below(2000) << '\n';
    out << size << '\n';
    for (int site = 0; site < size; ++site)
        out << rng.below(100) << ' ' << rng.below(100) << ' ' << 1 + rng.below(20) << '\n';
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    Solution start;
    for (int customer = 0; customer < instance.size(); ++customer)
        start.suppliers.push_back(customer % static_cast<int>(instance.facilities.size()));
    return start;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    if (solution.suppliers.size() != instance.customers.size()) return "a wrong length";
    std::vector<int> loads(instance.facilities.size());
    for (int customer = 0; customer < instance.size(); ++customer) {
        const int facility = solution.suppliers[customer];
        if (facility < 0 || facility >= std::ssize(loads)) return "a wrong facility";
        loads[facility] += instance.customers[customer].amount;
        if (loads[facility] > instance.capacity) return "an overload";
    }
    return "";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    std::vector<char> used(instance.facilities.size());
    double cost = 0;
    for (int index = 0; index < instance.size(); ++index) {
        const Site& customer = instance.customers[index];
        const Site& facility = instance.facilities[solution.suppliers[index]];
        const double dx = customer.x - facility.x;
        const double dy = customer.y - facility.y;
        cost += customer.amount * std::sqrt(dx * dx + dy * dy);
        if (!std::exchange(used[solution.suppliers[index]], 1)) cost += facility.amount;
    }
    return cost;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
