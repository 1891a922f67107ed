#pragma once

#include <vector>

#include "core/method/trials.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

/// Fills in the sizes, the work budget and the pruning that the settings leave to the problem.
void resolve_defaults(Settings& settings, const ProblemSpec& spec);

struct ChosenSets {
    StoredSets sets;
    bool split = false;    ///< Training files were handed to another set.
    bool disjoint = true;  ///< No instance is in two sets.
};

/// The three sets of a new run. Those that are not `given` are split off the given training
/// instances by the seed or, when there are none, generated.
ChosenSets choose_sets(const Problem& problem, const Settings& settings, const InstanceSets& given,
                       const StopToken& stop = {});

InstanceSets read_sets(const StoredSets& stored, const Problem& problem,
                       const StopToken& stop = {});

}  // namespace coevo
