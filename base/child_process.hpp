#pragma once

#include <sys/types.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.hpp"

namespace coevo {

/// What a child starts with.
struct ChildSetup {
    /// Each number that the child is to have, with the parent's descriptor for it.
    std::map<int, int> descriptors;
    /// Whether it keeps the other descriptors and the signals' dispositions. If not, its other
    /// standard streams are /dev/null and the rest is closed, and every signal acts by default.
    bool inherits = false;
    /// It leads a process group, which is signalled and killed as a whole.
    bool own_group = false;
    /// The kernel kills it when the thread that started it ends, also by SIGKILL.
    bool dies_with_thread = false;
};

struct Executable {
    std::string path;
    std::vector<std::string> arguments;  ///< From argv[0] on.
    /// NAME=VALUE entries in place of the parent's environment.
    std::optional<std::vector<std::string>> environment;
};

struct ChildExit {
    int code = 0;            ///< As a shell gives it: the exit code, or 128 plus the signal.
    int signal = 0;          ///< What killed it, or 0.
    double cpu_seconds = 0;  ///< Only from reap().
};

/// Owns a child process: it is killed and reaped with this object. Until then its number, and its
/// group's, cannot pass to another process. Starting one throws as require() does.
class ChildProcess {
public:
    static ChildProcess spawn(const Executable& executable, const ChildSetup& setup);
    /// A copy of this process that calls `life` and exits with 0. An exception aborts it.
    static ChildProcess fork(const std::function<void()>& life, const ChildSetup& setup);

    ChildProcess(ChildProcess&& other) noexcept;
    ~ChildProcess() { reap(); }

    void send(int signal) const;
    /// How it has ended; none while it runs.
    std::optional<ChildExit> ended() const;
    /// As ended(), after waiting for the end for at most `seconds`, and only until the descriptor
    /// `wake_on` is readable or closed.
    std::optional<ChildExit> wait(double seconds, int wake_on = -1) const;
    /// Kills what still runs and collects it. Any later call does nothing.
    ChildExit reap();

private:
    ChildProcess(pid_t pid, bool group) : pid_(pid), group_(group) {}

    pid_t pid_;
    bool group_;
};

}  // namespace coevo
