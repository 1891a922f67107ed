#pragma once

#include <vector>

#include "core/method/orders.hpp"
#include "core/method/trials.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// Adds to the orders of models what only they can use: the budget, where the work of parents and
/// partners goes, when the gains come and, to one order, the contrast that lessons are drawn from.
/// The control is told only the budget. Profiles are run on the training cases from `first_case`.
void brief_models(std::vector<Order>& orders, const std::vector<Writer*>& writers, RunState& state,
                  const RunStore& store, Trials& trials, std::int64_t first_case);

/// Takes what a reply had to say into the lessons, of which there are never more than
/// `breeding.lessons`. `revised` replaces them all.
void learn_lessons(Experience& experience, const Settings& settings,
                   const std::vector<AttemptRecord>& attempts,
                   const std::vector<std::string>& revised);

}  // namespace coevo
