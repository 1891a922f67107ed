#pragma once

#include <string>

#include "core/problem.hpp"
#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// The Traveling Thief Problem.
ProblemPtr make_problem();

/// An instance from data that keeps the guarantees of Data.
InstancePtr make_instance(std::string name, Data data);

}  // namespace coevo::ttp
