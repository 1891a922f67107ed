#pragma once

#include <filesystem>
#include <functional>

#include "base/stop.hpp"
#include "cluster/cluster.hpp"
#include "core/settings.hpp"

namespace coevo::cli {

/// What to do when a setting that cannot change during a run is given another value.
enum class FixedSettings { refuse_change, warn_and_keep };

struct Continuation {
    std::filesystem::path folder;
    /// Applies the command line to the run's stored settings.
    std::function<void(Settings&)> amend;
    FixedSettings fixed = FixedSettings::refuse_change;
    int jobs = 0;  ///< For Cluster::evaluator.
};

/// Takes a stored run to its end. One that is already there is only marked as finished.
void continue_run(const Continuation& continuation, cluster::Cluster& cluster,
                  const StopToken& stop);

}  // namespace coevo::cli
