#pragma once

#include "compare/method.hpp"

namespace coevo::compare {

/// A user's solver, called as `PROGRAM INSTANCE SECONDS SEED SOLUTION`. PROGRAM is a file or a
/// shell command. It is stopped `grace` seconds after its time, and its output goes to a log.
std::unique_ptr<Method> make_program_method(std::string program, double grace);

}  // namespace coevo::compare
