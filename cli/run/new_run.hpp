#pragma once

#include <filesystem>

#include "core/run_record.hpp"
#include "core/store/run_store.hpp"

namespace coevo::cli {

/// The first of runs/NAME-1, runs/NAME-2, ... that did not exist. It is created.
std::filesystem::path claim_default_folder(const std::string& name);

/// A run of this problem with these settings, still without writers, instances and seeds.
NewRun describe_run(const ProblemSpec& spec, Settings settings);

/// Reads, splits or generates the three sets, and prints how files were split.
void add_instances(NewRun& run, const ProblemPtr& problem, const StopToken& stop);

/// Takes the instances and seeds of the run that is replayed.
void add_recorded(NewRun& run, const RunRecord& original);

}  // namespace coevo::cli
