#pragma once

#include <vector>

#include "core/method/trials.hpp"
#include "core/tuning/families.hpp"

namespace coevo {

/// Measures what each operator adds to its team, by running the team without it. Its partners then
/// have its share of the budget too.
class LeaveOneOut {
public:
    LeaveOneOut(const ProblemSpec& spec, Trials& trials, Families& families);

    /// By component, the results on `count` cases of `team` without that member. Empty for a
    /// problem of one component.
    std::vector<std::vector<TrialResult>> run(const std::vector<Code>& team, Case first, int count);

private:
    Trials& trials_;
    Families& families_;
    std::vector<Code> idle_;  ///< Operators that return what they are given.
};

}  // namespace coevo
