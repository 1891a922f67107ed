#pragma once

#include <cstdio>
#include <memory>

#include "core/trajectory.hpp"

namespace coevo::library {

/// Operators, kernels and the work meter keep their state in globals. So they form a library of
/// their own inside the exported one, and each trajectory loads a copy of it.
class PrivateCopy {
public:
    /// Throws OutsideError.
    PrivateCopy();

    /// It supplies the call's operators itself.
    TrajectoryEntry entry() const;

private:
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::unique_ptr<void, int (*)(void*)> library_;
};

}  // namespace coevo::library
