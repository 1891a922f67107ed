// An ordered subset, which starts empty.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Site {
    double x;
    double y;
    int prize;
};

struct Instance {
    double limit = 0;
    std::vector<Site> sites;
    int size() const { return static_cast<int>(sites.size()) - 1; }
};

using Trip = std::vector<int>;

struct Solution {
    Trip trip;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance{in.real("the limit", 0), {}};
    do instance.sites.push_back({in.real("x"), in.real("y"), in.integer("a prize", 0)});
    while (!in.at_end());
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    out << 2000 + rng.below(2000) << '\n';
    for (int site = 0; site <= size; ++site)
        out << rng.below(1000) << ' ' << rng.below(1000) << ' ' << 1 + rng.below(50) << '\n';
}

inline Solution start_solution(const Instance&, coevo::Rng&) {
    return {};
}

inline double length_of(const Instance& instance, const Trip& trip) {
    double length = 0;
    Site last = instance.sites[0];
    for (std::size_t at = 0; at <= trip.size(); ++at) {
        const Site& next = instance.sites[at < trip.size() ? trip[at] : 0];
        length += std::sqrt((next.x - last.x) * (next.x - last.x) +
                            (next.y - last.y) * (next.y - last.y));
        last = next;
    }
    return length;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    std::vector<char> seen(instance.sites.size());
    for (const int site : solution.trip)
        if (site < 1 || site > instance.size() || seen[site]++) return "a wrong site";
    return length_of(instance, solution.trip) <= instance.limit ? "" : "too long";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    double prizes = 0;
    for (const int site : solution.trip) prizes += instance.sites[site].prize;
    return prizes;
}

/// The start collects nothing, so it says nothing of the objective's size.
inline double reward_scale(const Instance& instance) {
    return 12.0 * instance.size();
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
