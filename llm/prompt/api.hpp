#pragma once

#include <string>

#include "core/problem.hpp"

namespace coevo::llm {

/// What a model is shown of the problem's header and of the project headers that it includes:
/// public declarations with their comments. A user's own header is shown whole, but for the
/// functions that read and write files. Left out are the lines from "// prompt: off" to "// prompt:
/// on" and, without `tools`, what COEVO_NO_TOOLS hides. Throws InputError when the header cannot be
/// read.
std::string describe_api(const ProblemSpec& problem, bool tools);

}  // namespace coevo::llm
