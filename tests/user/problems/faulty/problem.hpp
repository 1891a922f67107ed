#pragma once

#include <coevo/user.hpp>
#include <cstdio>

namespace problem {

enum Mistake {
    none = 1,
    infeasible_start,
    nan_score,
    varying_score,
    trusting_check,
    crashing_score,
    throwing_start,
    unreadable_instance,
    file_access,
    clocked_generator,
};

struct Instance {
    int mistake;
    int size() const { return mistake; }
};

using Digits = std::vector<int>;

struct Solution {
    Digits digits;
};

inline Instance read_instance(coevo::Input& in) {
    const Instance instance{in.integer("the mistake", 1)};
    in.word("the remark");
    if (instance.mistake == file_access) std::fopen("table.txt", "r");
    return instance;
}

inline void generate_instance(int size, coevo::Rng&, std::ostream& out) {
    timespec now{};
    if (size == clocked_generator) clock_gettime(CLOCK_MONOTONIC, &now);
    out << (size == unreadable_instance ? 0 : size) << " at" << now.tv_nsec << '\n';
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    if (instance.mistake == throwing_start) throw std::runtime_error("no start today");
    return {Digits(instance.mistake == infeasible_start ? 3 : 2, 7)};
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    if (instance.mistake == trusting_check) return solution.digits[1] > 9 ? "not a digit" : "";
    return solution.digits.size() == 2 ? "" : "two digits are needed";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    static int calls = 0;
    if (instance.mistake == nan_score) return std::sqrt(-1.0 * instance.mistake);
    if (instance.mistake == varying_score) return ++calls;
    if (instance.mistake == crashing_score) __builtin_trap();
    return solution.digits[0] + solution.digits[1];
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
