#pragma once

#include <string>

#include "core/problem.hpp"
#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// The request's kind or, without one, the one that its index has in the mix.
std::string kind_of(const GenerateRequest& request);

/// The kinds are class3, class4, class2, asymmetric and paper; docs/tpp.md describes them.
/// `products` of 0 leaves their number to the kind. Throws InputError for a bad kind or size.
Data generate(const GenerateRequest& request, int products = 0);

}  // namespace coevo::tpp
