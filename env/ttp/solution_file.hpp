#pragma once

#include <string>
#include <string_view>

#include "env/ttp/data.hpp"

namespace coevo::ttp {

/// Throws InputError for what is unreadable or ambiguous. An infeasible solution is read.
Candidate read_solution(const Data& data, std::string_view bytes, const std::string& file);

/// The competition form: the tour from city 1, then the picked items.
std::string write_solution(const Data& data, const Candidate& solution);

}  // namespace coevo::ttp
