#pragma once

#include <string>

#include "base/log.hpp"
#include "core/problem.hpp"

namespace coevo::engine {

/// A PROBLEM argument: a built-in name or the folder of a user's problem. Throws InputError.
ProblemPtr find_problem(const std::string& name_or_folder);

struct LoadedInstance {
    ProblemPtr problem;
    InstancePtr instance;
};

/// Reads an instance file and logs its warnings. With no problem given, the content tells.
LoadedInstance load_instance(const std::string& file, const std::string& problem_option, Log& log);
LoadedInstance load_instance(const std::string& file, ProblemPtr problem, Log& log);

}  // namespace coevo::engine
