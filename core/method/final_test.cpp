#include "core/method/final_test.hpp"

#include <algorithm>
#include <cmath>

#include "base/stopwatch.hpp"
#include "core/store/tables.hpp"

namespace coevo {

void run_final_test(const GenerationRecord& last, Trials& trials, RunStore& store) {
    const Stopwatch stopwatch;
    const int cases = trials.cases(Role::test);
    std::vector<Trial> both;
    for (const Team& team : {store.sources(last.seed_team), store.sources(last.best)})
        for (int number = 0; number < cases; ++number) both.push_back({{Role::test, number}, team});
    const std::vector<Outcome> outcomes = trials.run(both);

    TestRow row{.test = {.seed_team = last.seed_team, .best_team = last.best}};
    TestRecord& test = row.test;
    for (int number = 0; number < cases; ++number) {
        const Outcome& seed = outcomes[number];
        const Outcome& best = outcomes[cases + number];
        test.cases.push_back({trials.instance({Role::test, number}).name(),
                              number / trials.instances(Role::test), seed.start, seed.objective,
                              best.objective, seed.fault.has_value(), best.fault.has_value()});
        test.seed_mean += seed.objective / cases;
        test.best_mean += best.objective / cases;
        const bool tie =
            std::abs(best.objective - seed.objective) <= 1e-9 * std::abs(seed.objective);
        ++(tie ? test.ties : best.reward > seed.reward ? test.wins : test.losses);
        test.faults += (seed.fault ? 1 : 0) + (best.fault ? 1 : 0);
        row.seconds += seed.seconds + (last.best == last.seed_team ? 0 : best.seconds);
    }
    const Instance& shown = trials.instance({Role::test, 0});
    row.example = {{shown.name(), shown.text()},
                   shown.write_solution(outcomes[cases].solution),
                   outcomes[cases].objective};
    row.wall = stopwatch.seconds();
    throw_if_interrupted();
    store.commit(row, std::ranges::all_of(outcomes, [](const Outcome& outcome) {
                     return !outcome.fault || outcome.fault->repeatable;
                 }));
}

}  // namespace coevo
