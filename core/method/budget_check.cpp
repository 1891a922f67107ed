#include "core/method/budget_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"

namespace coevo {
namespace {

bool calls_every_operator(const InstancePtr& instance, const Team& team, Budget budget,
                          Evaluator& evaluator, const StopToken& stop) {
    budget.iterations = 1;
    TrajectoryTask task{.instance = instance, .budget = budget, .stop = stop};
    task.start = evaluator.run(task).solution;
    task.team = team;
    const TrajectoryResult result = evaluator.run(task);
    const auto members = std::span(result.counters.operators).first(team.size());
    // A fault is the run's to judge.
    return result.fault || task.start.empty() ||
           std::ranges::all_of(members,
                               [](const OperatorCounters& each) { return each.calls > 0; });
}

std::string setting_for(const Settings::Trajectory& limits, Role role, std::int64_t work,
                        int size) {
    if (role == Role::test && limits.test_work > 0) return fmt::format("test_work={}", work);
    if (limits.work > 0) return fmt::format("work={}", work);
    return fmt::format("work_per_size={}", work / std::max(1, size) + 1);
}

}  // namespace

void check_budget(const InstanceSets& sets, const Team& team, const Settings& settings,
                  Evaluator& evaluator, const StopToken& stop) {
    constexpr std::int64_t most_work = 1000 * work_per_second;
    // Setting up should be the lesser part of a trajectory.
    constexpr int room = 4;
    for (const Role role : {Role::training, Role::validation, Role::test}) {
        const auto [smallest, largest] =
            std::ranges::minmax(sets[static_cast<int>(role)], {}, &Instance::size);
        for (const InstancePtr& instance : {largest, smallest}) {
            const Budget given = budget_for(settings, role, instance->size());
            Budget budget = given;
            while (budget.work < most_work &&
                   !calls_every_operator(instance, team, budget, evaluator, stop))
                budget.work *= 2;
            if (budget.work == given.work) continue;
            throw InputError(fmt::format(
                "{}: a trajectory's {} work units are spent before every operator has been called. "
                "That takes about {}; to leave room for a search, use at least: --set {}",
                instance->name(), given.work, budget.work,
                setting_for(settings.trajectory, role, room * budget.work, instance->size())));
        }
    }
}

}  // namespace coevo
