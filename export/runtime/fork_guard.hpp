#pragma once

namespace coevo::library {

/// While one lives, fork() in any other thread waits. It covers the steps of which a child process
/// must not inherit half, such as the dynamic loader's. Only one lives at a time.
class ForkGuard {
public:
    ForkGuard();
    ~ForkGuard();
    ForkGuard(const ForkGuard&) = delete;
    ForkGuard& operator=(const ForkGuard&) = delete;
};

}  // namespace coevo::library
