#include "core/method/final_test.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace coevo {
namespace {

std::vector<double> rewards_of(std::span<const TrialResult> results) {
    std::vector<double> rewards;
    for (const TrialResult& result : results) rewards.push_back(result.reward);
    return rewards;
}

void add_contributions(TestRow& row, const Team& team, const std::vector<double>& rewards,
                       Trials& trials, LeaveOneOut& leave_one_out) {
    std::vector<Code> members;
    for (const std::string& source : team) members.push_back({source});
    for (const auto& results :
         leave_one_out.run(members, {Role::test, 0}, trials.cases(Role::test))) {
        const auto loss =
            lead_over_instances(rewards, rewards_of(results), trials.instances(Role::test));
        if (loss) row.test.contributions.push_back(*loss);
        row.test.trajectories += static_cast<int>(results.size());
        for (const TrialResult& result : results) row.seconds += result.seconds;
    }
}

}  // namespace

TestRow run_test(const Team& seed_team, const Team& best_team, Trials& trials,
                 LeaveOneOut* leave_one_out) {
    const int cases = trials.cases(Role::test);
    std::vector<Trial> both;
    for (const Team& team : {seed_team, best_team})
        for (int number = 0; number < cases; ++number) both.push_back({{Role::test, number}, team});
    const std::vector<TrialResult> results = trials.run(both);

    const bool same = seed_team == best_team;
    TestRow row{.test = {.trajectories = same ? cases : 2 * cases}};
    TestRecord& test = row.test;
    for (int number = 0; number < cases; ++number) {
        const TrialResult& seed = results[number];
        const TrialResult& best = results[cases + number];
        const std::string& name = trials.instance({Role::test, number}).name();
        test.cases.push_back({name, number / trials.instances(Role::test), seed.start,
                              seed.objective, best.objective, seed.fault.has_value(),
                              best.fault.has_value(), best.reward - seed.reward});
        test.seed_mean += seed.objective / cases;
        test.best_mean += best.objective / cases;
        const bool tie =
            std::abs(best.objective - seed.objective) <= 1e-9 * std::abs(seed.objective);
        ++(tie ? test.ties : best.reward > seed.reward ? test.wins : test.losses);
        test.faults += (seed.fault ? 1 : 0) + (best.fault ? 1 : 0);
        if (best.fault || (seed.fault && test.fault.empty()))
            test.fault = fmt::format("on {}: {}", name, (best.fault ? best : seed).fault->message);
        row.seconds += seed.seconds + (same ? 0 : best.seconds);
    }
    const std::vector<double> rewards = rewards_of(std::span(results).subspan(cases));
    test.gain = lead_over_instances(rewards, rewards_of(std::span(results).first(cases)),
                                    trials.instances(Role::test));
    if (leave_one_out != nullptr)
        add_contributions(row, best_team, rewards, trials, *leave_one_out);
    const Instance& shown = trials.instance({Role::test, 0});
    row.example = {{shown.name(), shown.text()},
                   shown.write_solution(results[cases].solution),
                   results[cases].objective};
    return row;
}

}  // namespace coevo
