#pragma once

#include <list>
#include <utility>

#include "core/method/bandits.hpp"
#include "core/method/fresh_cases.hpp"

namespace coevo {

/// The control of the pooled scheme when no model writes: as many trajectories on the same fresh
/// cases, spent on finding the best of many independent draws. Each population is a bandit with
/// endlessly many arms. A case is run by the operators of the highest upper confidence bound, and
/// by new draws wherever an unknown operator's bound is higher.
class Sampling : public FreshCases {
public:
    using FreshCases::FreshCases;

    std::optional<int> replaced(int component) const override;
    void evaluate(const std::vector<TeamIds>& born_together) override;
    void credit() override;
    std::vector<OperatorRecord> take_pruned() override { return std::exchange(dropped_, {}); }

private:
    /// A living operator, or a draw that is enrolled if it lasts to the end of the generation.
    struct Arm {
        OperatorRecord record;
        Code code;
    };
    using Arms = std::list<Arm>;

    int teams_a_case() const;
    bool draws(int component) const;
    std::vector<Arm*> choose(int component, Arms& arms, CompiledChoices& compiled, Random& random);
    void rate(const std::vector<std::vector<Arm*>>& chosen,
              const std::vector<std::optional<double>>& rewards);
    void keep_best(Arms& arms);

    Sample level_;  ///< Of this generation's rewards.
    std::vector<OperatorRecord> dropped_;
};

}  // namespace coevo
