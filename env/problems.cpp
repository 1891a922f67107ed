#include "env/problems.hpp"

#if __has_include("env/tpp/problem.hpp") && defined(HAS_TPP)
#include "env/tpp/problem.hpp"
#include "env/tpp/search/trajectory.hpp"
#endif
#if __has_include("env/ttp/problem.hpp") && defined(HAS_TTP)
#include "env/ttp/problem.hpp"
#include "env/ttp/search/trajectory.hpp"
#endif

namespace coevo {
namespace {

struct Builtin {
    std::string_view name;
    ProblemPtr (*make)();
    TrajectoryEntry trajectory;
};

const std::vector<Builtin> builtins = {
#ifdef HAS_TTP
    {"ttp", ttp::make_problem, ttp::run_trajectory},
#endif
#ifdef HAS_TPP
    {"tpp", tpp::make_problem, tpp::run_trajectory},
#endif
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
