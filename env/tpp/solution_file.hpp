#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "env/text/tour_instance.hpp"
#include "env/tpp/data.hpp"

namespace coevo::tpp {

/// Throws InputError for what is unreadable. An infeasible solution is read.
/// A tour alone stands for its cheapest purchases.
std::vector<text::FiledSolution> read_solutions(const Data& data, std::string_view bytes,
                                                const std::string& file);
std::vector<std::string> reading_names();

/// The file's only solution.
SolutionData read_solution(const Data& data, std::string_view bytes, const std::string& file);

/// The tour from market 1, then a line `product market quantity` for each purchase.
std::string write_solution(const SolutionData& solution);

}  // namespace coevo::tpp
