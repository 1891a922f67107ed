#pragma once

#include <cstdio>
#include <memory>

#include "core/trajectory.hpp"
#include "env/memory/search_memory.hpp"

namespace coevo::library {

/// Operators, kernels and the work meter keep their state in globals. So they form a library of
/// their own inside the exported one, and each trajectory loads a copy of it, with a fresh stack
/// and heap.
class PrivateCopy {
public:
    /// Throws OutsideError and std::bad_alloc.
    PrivateCopy();
    ~PrivateCopy();
    PrivateCopy(const PrivateCopy&) = delete;
    PrivateCopy& operator=(const PrivateCopy&) = delete;

    /// Runs a trajectory, whose operators the copy supplies itself.
    void run(const TrajectoryCall& call, TrajectoryHost& host);

private:
    SearchMemory memory_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    void* library_ = nullptr;
    void (*search_)(const TrajectoryCall&, TrajectoryHost&, Heap&) = nullptr;
};

}  // namespace coevo::library
