#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Instance {
    int capacity = 0;
    std::vector<std::pair<int, int>> items;  // Weight and profit.
    int size() const { return static_cast<int>(items.size()); }
};

using Choice = std::vector<bool>;

struct Solution {
    Choice choice;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance{in.integer("the capacity", 0)};
    do instance.items.push_back({in.integer("a weight", 0, 1000), in.integer("a profit", 0, 1000)});
    while (!in.at_end());
    return instance;
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    return {Choice(instance.items.size())};
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    if (solution.choice.size() != instance.items.size()) return "one flag for each item is needed";
    int weight = 0;
    for (int item = 0; item < instance.size(); ++item)
        if (solution.choice[item]) weight += instance.items[item].first;
    return weight > instance.capacity ? "the items are too heavy" : "";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    double profit = 0;
    for (int item = 0; item < instance.size(); ++item)
        if (solution.choice[item]) profit += instance.items[item].second;
    return profit;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
