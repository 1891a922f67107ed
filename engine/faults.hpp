#pragma once

#include <optional>

#include "core/evaluator.hpp"
#include "engine/record.hpp"
#include "sandbox/child.hpp"

namespace coevo::engine {

/// What went wrong in a child, if anything, charged to the operator that was running. The message
/// says how to mend it and holds no timing, address or path, since it goes into prompts.
std::optional<Fault> find_fault(const sandbox::ChildResult& result, const Claims& claims,
                                const sandbox::Limits& limits);

/// "the route operator failed: ...", for a user.
std::string describe_fault(const Fault& fault, const ProblemSpec& spec);

/// The fault of a child whose CPU time its counted work does not explain.
Fault uncounted_work_fault(int component);

}  // namespace coevo::engine
