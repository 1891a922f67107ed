#pragma once

#include <memory>

#include "core/problem.hpp"
#include "core/writer.hpp"

namespace coevo::llm {

/// The writer that needs no language model. Its reply is a pure function of the request.
/// Throws InputError for a faulty grammar.
std::unique_ptr<Writer> make_composer(const ProblemSpec& problem);

}  // namespace coevo::llm
