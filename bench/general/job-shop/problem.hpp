// The flexible job shop as a user would first write it: no seeds, no tools, a random start.
#pragma once

#include <coevo/user.hpp>

namespace problem {

struct Option {
    int machine;
    int duration;
};

struct Instance {
    int machines = 0;
    std::vector<int> first{0};  // By job: its first operation; and then the number of operations.
    std::vector<std::vector<Option>> options;  // By operation.
    int size() const { return static_cast<int>(first.size()) - 1; }
};

using Sequence = std::vector<int>;  // Each job once for each of its operations.
using Options = std::vector<int>;   // By operation: an index into its options.

struct Solution {
    Sequence sequence;
    Options options;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance;
    const int jobs = in.integer("the number of jobs", 1);
    instance.machines = in.integer("the number of machines", 1, 10'000);
    in.rest_of_line();
    for (int job = 0; job < jobs; ++job) {
        for (int left = in.integer("a job's number of operations", 1); left > 0; --left) {
            std::vector<Option>& options = instance.options.emplace_back();
            for (int count = in.integer("a number of options", 1); count > 0; --count)
                options.push_back({in.integer("a machine", 0, instance.machines),
                                   in.integer("a duration", 0, 100'000)});
        }
        instance.first.push_back(static_cast<int>(instance.options.size()));
    }
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    std::vector<int> machines(4 + rng.below(12));
    std::iota(machines.begin(), machines.end(), 1);
    const int length = 5 + rng.below(9);
    const int flexibility = std::min(2 + rng.below(5), static_cast<int>(machines.size()));
    const int longest = 6 + rng.below(15);
    out << size << ' ' << machines.size() << '\n';
    for (int job = 0; job < size; ++job) {
        const int operations = length - 2 + rng.below(5);
        out << operations;
        for (int operation = 0; operation < operations; ++operation) {
            std::shuffle(machines.begin(), machines.end(), rng);
            const int count = 1 + rng.below(flexibility);
            out << ' ' << count;
            for (int option = 0; option < count; ++option)
                out << ' ' << machines[option] << ' ' << 1 + rng.below(longest);
        }
        out << '\n';
    }
}

inline Solution start_solution(const Instance& instance, coevo::Rng& rng) {
    Solution start;
    for (int job = 0; job < instance.size(); ++job)
        for (int operation = instance.first[job]; operation < instance.first[job + 1];
             ++operation) {
            start.sequence.push_back(job);
            start.options.push_back(
                rng.below(static_cast<int>(instance.options[operation].size())));
        }
    std::shuffle(start.sequence.begin(), start.sequence.end(), rng);
    return start;
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    const std::size_t operations = instance.options.size();
    if (solution.sequence.size() != operations || solution.options.size() != operations)
        return "the sequence and the options need one entry for each operation";
    std::vector<int> next = instance.first;
    for (const int job : solution.sequence)
        if (job < 0 || job >= instance.size() || next[job]++ == instance.first[job + 1])
            return "each job must occur once for each of its operations";
    for (std::size_t operation = 0; operation < operations; ++operation)
        if (solution.options[operation] < 0 ||
            solution.options[operation] >= std::ssize(instance.options[operation]))
            return "an operation has no such option";
    return "";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    std::vector<int> next = instance.first;
    std::vector<int> job_free(instance.size());
    std::vector<int> machine_free(instance.machines + 1);
    int makespan = 0;
    for (const int job : solution.sequence) {
        const int operation = next[job]++;
        const Option& option = instance.options[operation][solution.options[operation]];
        const int end = std::max(job_free[job], machine_free[option.machine]) + option.duration;
        job_free[job] = machine_free[option.machine] = end;
        makespan = std::max(makespan, end);
    }
    return makespan;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
