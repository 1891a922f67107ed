// Everything that coevo-jit knows about the problem. Keep the namespace and the names Instance,
// Solution, FastEnv, *_instance and *_solution; the rest is yours. Functions must be inline.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Job {
    double work;
    double due;
    double weight;  // The cost of each unit of time that the job is late.
};

struct Instance {
    std::vector<Job> jobs;
    /// Budgets grow with this.
    int size() const { return static_cast<int>(jobs.size()); }
};

// A component is any nesting of numbers, std::vector, std::array, std::pair and std::tuple.
using Order = std::vector<int>;   // Every job once.
using Speeds = std::vector<int>;  // By job: 1..top_speed.
constexpr int top_speed = 3;

/// One member for each component of problem.toml, with its name and in its order.
struct Solution {
    Order order;
    Speeds speeds;
};

/// Reads an instance file. Input refuses a bad value with the file, the line and the name given.
inline Instance read_instance(coevo::Input& in) {
    Instance instance;
    const int count = in.integer("the number of jobs", 1);
    for (int job = 0; job < count; ++job)
        instance.jobs.push_back({in.real("a job's work", 0, 1e9), in.real("a due time", 0, 1e12),
                                 in.real("a weight", 0, 1e9)});
    return instance;
}

/// Writes a random instance file. All randomness must come from `rng`.
inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    out << size << " # jobs; then each job's work, due time and weight\n";
    for (int job = 0; job < size; ++job)
        out << 1 + rng.below(20) << ' ' << rng.below(6 * size) << ' ' << 1 + rng.below(9) << '\n';
}

/// Any feasible solution, quickly: operators improve it.
inline Solution start_solution(const Instance& instance, coevo::Rng& rng) {
    Solution start{Order(instance.size()), Speeds(instance.size(), 1)};
    std::iota(start.order.begin(), start.order.end(), 0);
    std::shuffle(start.order.begin(), start.order.end(), rng);
    return start;
}

/// Empty if the solution is feasible, else why not. Trust nothing: operators return anything.
inline std::string check_solution(const Instance& instance, const Solution& solution) {
    const std::size_t count = instance.jobs.size();
    if (solution.order.size() != count) return "the order must hold every job once";
    if (solution.speeds.size() != count) return "there must be one speed for each job";
    std::vector<char> seen(count);
    for (const int job : solution.order) {
        if (job < 0 || job >= instance.size()) return "there is no job " + std::to_string(job);
        if (seen[job]++) return "job " + std::to_string(job) + " runs twice";
    }
    for (const int speed : solution.speeds)
        if (speed < 1 || speed > top_speed) return "there is no speed " + std::to_string(speed);
    return "";
}

/// The objective of a feasible solution. This alone decides, so keep it plain.
inline double score_solution(const Instance& instance, const Solution& solution) {
    double time = 0;
    double cost = 0;
    for (const int index : solution.order) {
        const Job& job = instance.jobs[index];
        const int speed = solution.speeds[index];
        time += job.work / speed;
        cost += job.work * speed * speed + job.weight * std::max(0.0, time - job.due);
    }
    return cost;
}

/// The tools of operators. Inherited: instance, evaluate(order, speeds), shared.suggest(solution),
/// rng, should_stop() and progress(). Cheap move tests here are what makes operators strong.
struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;

    int num_jobs() const { return instance.size(); }

    /// The objective of a valid order and speeds, without evaluate()'s feasibility check.
    double cost(const Order& order, const Speeds& speeds) const {
        return score_solution(instance, {order, speeds});
    }
};

}  // namespace problem
