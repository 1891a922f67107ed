#pragma once

namespace coevo::library {

/// Makes fork() heed ForkGuard; later calls do nothing. It is no static initialiser, because the
/// linker may put this code into the private copies too, and those are unloaded while a fork runs.
void watch_forks();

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
