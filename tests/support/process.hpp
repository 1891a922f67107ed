#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "tests/support/folders.hpp"

namespace coevo::test {

struct Finished {
    int code = 0;  ///< The exit code, or 128 plus the signal.
    std::string out;
    std::string err;
};

/// A running program, found on PATH, with its output captured. Killed if it is not waited for.
class Process {
public:
    /// `environment` holds NAME=VALUE entries to add.
    explicit Process(const std::vector<std::string>& command,
                     const std::vector<std::string>& environment = {});
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    pid_t pid() const { return pid_; }
    Finished wait();

private:
    TempFolder capture_;
    pid_t pid_ = 0;
};

/// The built coevo-jit. A test that runs it needs add_dependencies(TEST coevo-jit).
std::string program();

/// The command, changed so that files' permissions bind it even when the tests run as root.
std::vector<std::string> bound_by_permissions(std::vector<std::string> command);

/// Runs coevo-jit with these arguments to its end.
Finished run_program(std::vector<std::string> arguments,
                     const std::vector<std::string>& environment = {});

}  // namespace coevo::test
