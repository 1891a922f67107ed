// A subset as marks, and reals that are tied to it and to each other.
#pragma once

#include <array>
#include <coevo/user.hpp>

namespace problem {

struct Asset {
    double yield;
    double fee;
    double own_risk;
    std::array<double, 3> exposure;
};

struct Instance {
    std::vector<Asset> assets;
    int size() const { return static_cast<int>(assets.size()); }
};

using Held = std::vector<bool>;
using Shares = std::vector<double>;

struct Solution {
    Held held;
    Shares shares;
};

inline Instance read_instance(coevo::Input& in) {
    Instance instance;
    do
        instance.assets.push_back(
            {in.real("a yield"),
             in.real("a fee"),
             in.real("a risk", 0),
             {in.real("a factor"), in.real("a factor"), in.real("a factor")}});
    while (!in.at_end());
    return instance;
}

inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    for (int asset = 0; asset < size; ++asset) {
        out << rng.uniform() << ' ' << 0.02 + 0.05 * rng.uniform() << ' ' << 2 + 6 * rng.uniform();
        for (int factor = 0; factor < 3; ++factor) out << ' ' << 4 * rng.uniform() - 1;
        out << '\n';
    }
}

inline Solution start_solution(const Instance& instance, coevo::Rng&) {
    return {Held(instance.size(), true), Shares(instance.size(), 1.0 / instance.size())};
}

inline std::string check_solution(const Instance& instance, const Solution& solution) {
    const std::size_t count = instance.assets.size();
    if (solution.held.size() != count || solution.shares.size() != count) return "a wrong length";
    double sum = 0;
    for (std::size_t asset = 0; asset < count; ++asset) {
        const double share = solution.shares[asset];
        if (!(share >= 0) || (share > 0 && !solution.held[asset])) return "a wrong share";
        sum += share;
    }
    return std::abs(sum - 1) < 1e-9 ? "" : "a wrong sum";
}

inline double score_solution(const Instance& instance, const Solution& solution) {
    double cost = 1;
    std::array<double, 3> exposure{};
    for (int index = 0; index < instance.size(); ++index) {
        const Asset& asset = instance.assets[index];
        const double share = solution.shares[index];
        cost +=
            (solution.held[index] ? asset.fee : 0) + share * (share * asset.own_risk - asset.yield);
        for (int factor = 0; factor < 3; ++factor)
            exposure[factor] += share * asset.exposure[factor];
    }
    for (const double sum : exposure) cost += sum * sum;
    return cost;
}

struct FastEnv : coevo::ProblemEnv<Instance, Solution> {
    using ProblemEnv::ProblemEnv;
};

}  // namespace problem
