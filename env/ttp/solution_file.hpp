#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "env/text/tour_instance.hpp"
#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// Throws InputError for what is unreadable. An infeasible solution is read.
std::vector<text::FiledSolution> read_solutions(const Data& data, std::string_view bytes,
                                                const std::string& file);
std::vector<std::string> reading_names();

/// The file's only solution. Throws InputError also when it has no default reading.
Candidate read_solution(const Data& data, std::string_view bytes, const std::string& file);

/// The competition form: the tour from city 1, then the picked items.
std::string write_solution(const Data& data, const Candidate& solution);

}  // namespace coevo::ttp
