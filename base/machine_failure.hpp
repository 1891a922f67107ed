#pragma once

#include <cerrno>
#include <csignal>
#include <cstddef>
#include <exception>
#include <functional>
#include <string>

#include "base/errors.hpp"
#include "base/stop.hpp"

namespace coevo {

/// A process was killed from outside, or lacked memory, processes, descriptors or disk. That says
/// nothing about the work that it was doing, so it never becomes a result: see retry().
struct MachineFailure : OutsideError {
    using OutsideError::OutsideError;
};

/// Whether this errno means that the machine ran short of something.
bool is_shortage(int error);

/// "CALL: cause" and, for a shortage, the limit that is in force and the way out.
std::string describe_failure(const std::string& call, int error);

/// Throws describe_failure(): as MachineFailure for a shortage, else as OutsideError.
[[noreturn]] void fail_call(const std::string& call, int error);

/// Passes on the result of a system call, or calls fail_call() when it is negative.
template <class Result>
Result require(Result result, const char* call) {
    if (result < 0) fail_call(call, errno);
    return result;
}

/// Whether `ulimit -v` or `ulimit -d` is set.
bool memory_is_limited();

/// Whether this process could map that much more. If it could, then a child that was allowed as
/// much and ran out of memory has used up its allowance; if not, the machine has failed it.
bool memory_available(std::size_t bytes);

/// The limit on memory that is in force, and the way out.
std::string memory_advice();

/// "SIGKILL".
std::string signal_name(int signal);

/// For a signal handler: whether another process sent the signal.
bool sent_from_outside(const siginfo_t& info);

/// Says that `who` was killed by `signal`, and what usually does that.
std::string describe_kill(const std::string& who, int signal);

/// what(), but with the limit and the way out where the standard library could get no memory or
/// no thread.
std::string explain(const std::exception& error);

/// Calls `work` until it ends without a MachineFailure, with growing pauses. The fifth in a row
/// becomes a plain OutsideError, which no outer retry() repeats.
void retry(const StopToken& stop, const std::function<void()>& work);

}  // namespace coevo
