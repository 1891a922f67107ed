#pragma once

#include <string>

#include "core/problem.hpp"
#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// The Traveling Purchaser Problem.
ProblemPtr make_problem();

/// An instance from data that the reader would admit.
InstancePtr make_instance(std::string name, Data data);

}  // namespace coevo::tpp
