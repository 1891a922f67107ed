#pragma once

#include <array>
#include <coevo/user.hpp>

namespace problem {

struct Instance {
    std::vector<int> work;
    int size() const { return static_cast<int>(work.size()); }
};

using Machines = std::vector<std::uint8_t>;  // By job: 0 or 1.
using Order = std::vector<int>;
using Speeds = std::array<double, 2>;
using Setup = int;  // Time spent on the machines beforehand, which shortens every job.

struct Solution {
    Machines machines;
    Order order;
    Speeds speeds;
    Setup setup;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance;
    do instance.work.push_back(in.integer("a job's work", 1, 1000));
    while (!in.at_end());
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    for (int job = 0; job < size; ++job) out << 1 + rng.below(50) << '\n';
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    Solution start{Machines(instance.size()), Order(instance.size()), {1, 1}, 0};
    std::iota(start.order.begin(), start.order.end(), 0);
    return start;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    const std::size_t jobs = instance.work.size();
    if (solution.machines.size() != jobs || solution.order.size() != jobs) return "a wrong length";
    std::vector<char> seen(jobs);
    for (const int job : solution.order)
        if (job < 0 || job >= instance.size() || seen[job]++ || solution.machines[job] > 1)
            return "every job must run once, on machine 0 or 1";
    for (const double speed : solution.speeds)
        if (!(speed >= 1)) return "a speed is below 1";
    return solution.setup < 0 ? "the setup time is negative" : "";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    std::array<double, 2> time{1.0 * solution.setup, 1.0 * solution.setup};
    double cost = 0;
    for (const int job : solution.order) {
        const int machine = solution.machines[job];
        const double speed = solution.speeds[machine];
        time[machine] += instance.work[job] * (1 + 1 / (1.0 + solution.setup)) / speed;
        cost += time[machine] + instance.work[job] * speed;
    }
    return cost;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
