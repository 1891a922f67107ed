#pragma once

#include "core/method/team_evaluator.hpp"
#include "core/store/run_store.hpp"

namespace coevo {

struct FinalRace {
    TeamIds winner;
    std::vector<std::string> lines;       ///< How each other finalist did against it.
    std::vector<OperatorRecord> faulted;  ///< With their new faults.
    int trajectories = 0;
    double seconds = 0;
};

/// Races the stored run's leader, its latest best teams and its runners-up on validation cases that
/// nothing was chosen on. The winner has also passed the validation set as plain C++.
FinalRace run_final_race(const RunStore& store, Trials& trials, Families& families);

}  // namespace coevo
