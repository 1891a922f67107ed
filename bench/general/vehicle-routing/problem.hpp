// Lists of lists, of which there may be any number.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Site {
    double x;
    double y;
    int demand;
};

struct Instance {
    int capacity = 0;
    std::vector<Site> sites;
    int size() const { return static_cast<int>(sites.size()) - 1; }
    double distance(int from, int to) const {
        const double dx = sites[from].x - sites[to].x;
        const double dy = sites[from].y - sites[to].y;
        return std::sqrt(dx * dx + dy * dy);
    }
};

using Routes = std::vector<std::vector<int>>;

struct Solution {
    Routes routes;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance{in.integer("the capacity", 1, 1'000'000), {}};
    do
        instance.sites.push_back(
            {in.real("x"), in.real("y"), in.integer("a demand", 0, instance.capacity)});
    while (!in.at_end());
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    out << 60 + rng.below(140) << '\n';
    for (int site = 0; site <= size; ++site)
        out << rng.below(1000) << ' ' << rng.below(1000) << ' ' << 1 + rng.below(20) << '\n';
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    Solution start;
    for (int site = 1; site <= instance.size(); ++site) start.routes.push_back({site});
    return start;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    std::vector<char> served(instance.sites.size());
    int count = 0;
    for (const std::vector<int>& route : solution.routes) {
        int load = 0;
        if (route.empty()) return "an empty route";
        for (const int site : route) {
            if (site < 1 || site > instance.size() || served[site]++) return "a wrong site";
            load += instance.sites[site].demand;
            ++count;
        }
        if (load > instance.capacity) return "an overload";
    }
    return count == instance.size() ? "" : "a missing site";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    double length = 0;
    for (const std::vector<int>& route : solution.routes) {
        int last = 0;
        for (const int site : route) length += instance.distance(std::exchange(last, site), site);
        length += instance.distance(last, 0);
    }
    return length;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
