#pragma once

#include <string>

#include "core/problem.hpp"

namespace coevo::cli {

/// A PROBLEM argument: a built-in name or the folder of a user's problem. Throws InputError.
ProblemPtr find_problem(const std::string& name_or_folder);

struct LoadedInstance {
    ProblemPtr problem;
    InstancePtr instance;
};

/// Reads an instance file and prints its warnings. With no problem given, the content tells.
LoadedInstance load_instance(const std::string& file, const std::string& problem_option);
LoadedInstance load_instance(const std::string& file, ProblemPtr problem);

}  // namespace coevo::cli
