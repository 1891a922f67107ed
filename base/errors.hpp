#pragma once

#include <stdexcept>

namespace coevo {

/// Bad usage or input (exit code 2). The message names the place, the cause and the way out.
struct InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A failure outside the program: model service, disk, sandbox unavailable (exit code 3).
struct OutsideError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The user asked the program to stop (exit code 130).
struct Interrupted : std::runtime_error {
    using std::runtime_error::runtime_error;
};

}  // namespace coevo
