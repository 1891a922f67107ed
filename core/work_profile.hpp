#pragma once

#include <optional>
#include <string>
#include <vector>

// Where a trajectory's counted work went, and when its gains came. Nothing here is timed.
namespace coevo {

struct FunctionShare {
    std::string function;
    double share = 0;
};

/// An operator's work by function, the largest share first. The shares add up to 1.
using WorkProfile = std::vector<FunctionShare>;

/// The entry of a WorkProfile for completing, checking and scoring what the operator hands back.
inline constexpr const char* evaluator_entry = "(evaluator)";

/// The shares of a trajectory's work after which it had so much of its gain.
struct GainTimes {
    double half = 0;
    double nine_tenths = 0;
    double last = 0;
};

struct TeamProfile {
    std::vector<WorkProfile> operators;  ///< By component; empty if the trajectory failed.
    std::optional<GainTimes> gains;      ///< Empty if it gained nothing.
    bool repeatable = true;              ///< False when a CPU-time limit made it fail.
};

/// "half of the gain had come after 5% of the work, ..."
std::string describe_gains(const GainTimes& gains);

/// Each trajectory that did not fail counts the same.
TeamProfile mean_profile(const std::vector<TeamProfile>& profiles);

}  // namespace coevo
