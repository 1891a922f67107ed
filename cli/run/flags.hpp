#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "core/settings.hpp"

namespace coevo::cli {

/// The flags that `run` and `resume` share.
struct RunFlags {
    std::optional<int> generations;
    std::vector<std::string> llm;
    std::string base_url;
    std::optional<double> max_cost;
    std::optional<std::int64_t> max_tokens;
    std::optional<double> max_time;
    std::optional<int> stagnation;
    std::string config;
    std::vector<std::string> assignments;
    std::optional<int> jobs;
    bool independent = false;
    bool json = false;

    /// `own`, followed by these.
    std::vector<Option> options(std::vector<Option> own);
    /// Likewise with only those that `tune` has too.
    std::vector<Option> basic_options(std::vector<Option> own);
    /// The settings file first, then --set, then the other flags.
    void apply(Settings& settings) const;
    /// For Cluster::evaluator.
    int job_count() const;
    /// The run folder of this task: `folder`, or under --independent its task-N.
    std::string own_folder(const std::string& folder) const;
    /// The first task of mpirun or srun warns if it is bound to too few CPUs.
    void warn_of_binding() const;
};

/// Makes every path in the settings absolute, so that a run can be resumed from any folder.
void make_paths_absolute(Settings& settings);

}  // namespace coevo::cli
