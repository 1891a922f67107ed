#include "export/runtime/fork_guard.hpp"

#include <pthread.h>

#include <chrono>
#include <memory>
#include <mutex>

namespace coevo::library {
namespace {

/// Before glibc 2.36, dlclose can wait for a fork that has begun, so fork must not wait for ever.
constexpr std::chrono::seconds patience{10};

std::timed_mutex guard;
thread_local bool held_for_fork = false;

void before_fork() {
    held_for_fork = guard.try_lock_until(std::chrono::system_clock::now() + patience);
}

void in_parent() {
    if (held_for_fork) guard.unlock();
}

void in_child() {
    std::construct_at(&guard);
}

}  // namespace

void watch_forks() {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    ::pthread_once(&once, [] { ::pthread_atfork(before_fork, in_parent, in_child); });
}

ForkGuard::ForkGuard() {
    guard.lock();
}

ForkGuard::~ForkGuard() {
    guard.unlock();
}

}  // namespace coevo::library
