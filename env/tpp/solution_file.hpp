#pragma once

#include <string>
#include <string_view>

#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// Throws InputError for what is unreadable or ambiguous. An infeasible solution is read.
/// A tour alone stands for its cheapest purchases.
SolutionData read_solution(const Data& data, std::string_view bytes, const std::string& file);

/// The tour from market 1, then a line `product market quantity` for each purchase.
std::string write_solution(const SolutionData& solution);

}  // namespace coevo::tpp
