#include "env/problems.hpp"

#include "env/tpp/problem.hpp"
#include "env/tpp/search/trajectory.hpp"
#include "env/ttp/problem.hpp"
#include "env/ttp/search/trajectory.hpp"

namespace coevo {
namespace {

struct Builtin {
    std::string_view name;
    ProblemPtr (*make)();
    TrajectoryEntry trajectory;
};

const std::vector<Builtin> builtins = {
    {"ttp", ttp::make_problem, ttp::run_trajectory},
    {"tpp", tpp::make_problem, tpp::run_trajectory},
};

}  // namespace

const std::vector<ProblemPtr>& builtin_problems() {
    static const std::vector<ProblemPtr> problems = [] {
        std::vector<ProblemPtr> made;
        for (const Builtin& builtin : builtins) made.push_back(builtin.make());
        return made;
    }();
    return problems;
}

ProblemPtr builtin_problem(std::string_view name) {
    for (const ProblemPtr& problem : builtin_problems())
        if (problem->spec().name == name) return problem;
    return nullptr;
}

TrajectoryEntry builtin_trajectory(std::string_view name) {
    for (const Builtin& builtin : builtins)
        if (builtin.name == name) return builtin.trajectory;
    return nullptr;
}

}  // namespace coevo
