#pragma once

#include <coevo/tpp.hpp>

#include "env/pacer.hpp"
#include "env/tpp/search/model.hpp"

namespace coevo::tpp::kernel {

/// A feasible solution. However little of the budget is left, it costs no more than visiting every
/// market in the order of their numbers.
WorkingSolution construct_start(const Model& model, FastEnv& env, Pacer& pacer);

}  // namespace coevo::tpp::kernel
