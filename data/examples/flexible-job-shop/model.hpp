// The flexible job shop, as two components. Jobs, operations and machines count from 0.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Option {
    int machine, duration;  // A duration may be 0.
};

struct Operation {
    int job;
    std::vector<Option> options;  // Not empty.
};

struct Instance {
    int num_machines = 0;
    std::vector<Operation> operations;  // Job by job, each job's in their order.
    std::vector<int> job_begin{0};      // Job j has operations job_begin[j]..job_begin[j + 1] - 1.
    int first_label = 1;                // What the file calls machine 0.
    int size() const { return static_cast<int>(operations.size()); }
    int num_jobs() const { return static_cast<int>(job_begin.size()) - 1; }
};

using Sequence = std::vector<int>;  // Jobs. A job's k-th mention stands for its k-th operation.
using Choices = std::vector<int>;   // By operation: an index into its options.

struct Solution {
    Sequence sequence;
    Choices choices;
};

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    if (std::ssize(solution.sequence) != instance.size())
        return "the sequence needs one entry an operation";
    if (std::ssize(solution.choices) != instance.size())
        return "the choices need one entry an operation";
    std::vector<int> next = instance.job_begin;
    for (const int job : solution.sequence) {
        if (job < 0 || job >= instance.num_jobs()) return "there is no job " + std::to_string(job);
        if (next[job]++ == instance.job_begin[job + 1])
            return "job " + std::to_string(job) + " is listed more often than it has operations";
    }
    for (int op = 0; op < instance.size(); ++op) {
        const int choice = solution.choices[op];
        if (choice < 0 || choice >= std::ssize(instance.operations[op].options))
            return "operation " + std::to_string(op) + " has no option " + std::to_string(choice);
    }
    return "";
}

/// By operation: when it ends.
inline std::vector<int> end_times(const Instance& instance, const Solution& solution) {
    std::vector<int> ends(instance.size()), next = instance.job_begin;
    std::vector<int> job_free(instance.num_jobs()), machine_free(instance.num_machines);
    for (const int job : solution.sequence) {
        const int op = next[job]++;
        const auto [machine, duration] = instance.operations[op].options[solution.choices[op]];
        ends[op] = std::max(job_free[job], machine_free[machine]) + duration;
        job_free[job] = machine_free[machine] = ends[op];
    }
    return ends;
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    return std::ranges::max(end_times(instance, solution));
}

/// A random sequence, in which each operation takes the option that ends first.
inline Solution start_solution(const Instance& instance, coevo::Rng& rng) {
    Solution start{{}, Choices(instance.size())};
    for (const Operation& operation : instance.operations) start.sequence.push_back(operation.job);
    std::shuffle(start.sequence.begin(), start.sequence.end(), rng);
    std::vector<int> next = instance.job_begin;
    std::vector<int> job_free(instance.num_jobs()), machine_free(instance.num_machines);
    for (const int job : start.sequence) {
        const int op = next[job]++;
        const std::vector<Option>& options = instance.operations[op].options;
        const auto end = [&](const Option& option) {
            return std::max(job_free[job], machine_free[option.machine]) + option.duration;
        };
        const auto best = std::ranges::min_element(options, {}, end);
        start.choices[op] = static_cast<int>(best - options.begin());
        job_free[job] = machine_free[best->machine] = end(*best);
    }
    return start;
}

/// Roughly a good makespan: the longest job or the busiest machine, if every operation took its
/// shortest duration and spread it evenly over its options.
inline double reward_scale(const Instance& instance) {
    std::vector<double> jobs(instance.num_jobs()), machines(instance.num_machines);
    for (const auto& [job, options] : instance.operations) {
        const double shortest = std::ranges::min(options, {}, &Option::duration).duration;
        jobs[job] += shortest;
        for (const Option& option : options) machines[option.machine] += shortest / options.size();
    }
    return std::max({1.0, std::ranges::max(jobs), std::ranges::max(machines)});
}

}  // namespace problem
