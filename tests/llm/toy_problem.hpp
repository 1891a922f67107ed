#pragma once

#include <string>

#include "core/problem.hpp"

namespace coevo::test {

inline const std::string route_source =
    R"(Tour route_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    Tour best = tour;
    const double heat = 0.25;
    for (int step = 0; step < 40; ++step) shake(best, heat, env);
    return best;
}
)";

inline const std::string pack_source =
    R"(Packing pack_operator(const Tour& tour, const Packing& packing, FastEnv& env) {
    return env.greedy_pack(tour);
}
)";

inline std::string fenced(const std::string& source) {
    return "```cpp\n" + source + "```\n";
}

/// Two components with one seed each, and no grammar.
inline ProblemSpec toy_problem() {
    const std::string parameters = "const Tour& tour, const Packing& packing, FastEnv& env";
    return {.name = "toy",
            .title = "Toy Problem",
            .description = "Visit and pack.",
            .components = {{"route",
                            "route_operator",
                            "Tour",
                            parameters,
                            "Changes the tour.",
                            {{"shake", route_source}}},
                           {"pack",
                            "pack_operator",
                            "Packing",
                            parameters,
                            "Changes the packing.",
                            {{"greedy", pack_source}}}}};
}

}  // namespace coevo::test
