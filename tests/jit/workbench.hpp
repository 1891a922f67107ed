#pragma once

#include <cstdint>
#include <string>

#ifdef COEVO_SANITIZE
#include <sanitizer/lsan_interface.h>
#endif

#include "jit/compiler.hpp"
#include "tests/jit/toy.hpp"

namespace coevo::test {

/// One component: `Values step_operator(const Values& input, FastEnv& env)`.
ProblemSpec toy_spec();

/// Shares one cache between the tests, so that each precompiled header is built once.
jit::Compiler& compiler();

/// `body` as the body of step_operator, whose first line is line 2.
std::string step(const std::string& body);

/// Throws std::runtime_error with the message of a rejection.
jit::Object accepted(const std::string& source, const jit::Options& options = {});

/// The stage is "accepted" if there was no rejection.
Rejection refusal(const std::string& source, const jit::Options& options = {});

/// While it lives, what is allocated may stay so. An operator's globals are never destroyed, and
/// one that is stopped frees nothing: in the product its process ends.
struct LeaksAllowed {
#ifdef COEVO_SANITIZE
    __lsan::ScopedDisabler disabler;
#endif
};

struct Call {
    toy::Values output;
    std::int64_t work = 0;
    std::string fault;  ///< Why the meter or a check stopped it.
};

/// Links the object afresh and calls it once, under a budget of 10 million units.
Call call(const jit::Object& object, const toy::Values& input = {}, std::uint64_t seed = 1);

}  // namespace coevo::test
