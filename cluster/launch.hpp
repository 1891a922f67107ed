#pragma once

#include <optional>
#include <string>

namespace coevo::cluster {

/// What mpirun or srun tells a process that it has started. Without either, task 0 of 1.
struct Launch {
    enum class Launcher { none, mpirun, srun };

    Launcher launcher = Launcher::none;
    int task = 0;
    int tasks = 1;
    int tasks_here = 1;  ///< On this machine.
    int own_cpus = 1;    ///< Those that this task may use.
    /// Those that all tasks on this machine could use together: the launcher's, or the job's.
    int machine_cpus = 1;
};

Launch current_launch();

/// How many ranks this process is to join: its launch's tasks, or 1 under COEVO_JIT_NO_MPI.
int launched_ranks();

/// The CPUs for a task that works alone, so that the machine's tasks do not crowd each other.
int share_of_machine(const Launch& launch);

/// A warning if the task is bound to fewer CPUs than its `jobs` need, or so that CPUs stay idle.
/// `jobs` is 0 for the default. The binding itself is left alone: it may be meant.
std::optional<std::string> binding_warning(const Launch& launch, int jobs);

}  // namespace coevo::cluster
