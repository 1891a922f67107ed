#pragma once

#include <string>
#include <vector>

#include "base/log.hpp"
#include "base/stop.hpp"
#include "core/problem.hpp"

namespace coevo::engine {

/// A PROBLEM argument: a built-in name or the folder of a user's problem. Throws InputError.
ProblemPtr find_problem(const std::string& name_or_folder, const StopToken& stop = {});

/// `paths`, with each folder replaced by the instance files directly in it, sorted by name.
/// Hidden files, solutions, notes and tables are left out; any other file that is no instance is
/// left out with a warning. A damaged instance stays in, so that reading it says what is wrong.
/// A null `problem` stands for the built-in ones. Throws InputError for a folder with no instance.
std::vector<std::string> instance_files(const std::vector<std::string>& paths,
                                        const ProblemPtr& problem, Log& log);

struct LoadedInstance {
    ProblemPtr problem;
    InstancePtr instance;
};

/// Reads an instance file and logs its warnings. With no problem given, the content tells.
LoadedInstance load_instance(const std::string& file, const std::string& problem_option, Log& log,
                             const StopToken& stop = {});
LoadedInstance load_instance(const std::string& file, ProblemPtr problem, Log& log);

}  // namespace coevo::engine
