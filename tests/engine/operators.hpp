#pragma once

#include <string>

#include "core/evaluator.hpp"
#include "env/problems.hpp"

namespace coevo::test {

inline std::string route_operator(const std::string& body, const std::string& globals = "") {
    return globals +
           "\nTour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {\n" +
           body + "\nreturn tour; }\n";
}

inline std::string pack_operator(const std::string& body) {
    return "Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {\n" +
           body + "\nreturn packing; }\n";
}

inline Team seed_team(const Problem& problem, std::size_t seed = 0) {
    Team team;
    for (const Component& component : problem.spec().components)
        team.push_back(component.seeds.at(seed).source);
    return team;
}

/// Works until its third call, in which it crashes.
inline const std::string late_crash = pack_operator(
    "static int calls = 0; if (++calls == 3) *reinterpret_cast<volatile int*>(8) = 1;");

}  // namespace coevo::test
