#include "cluster/launch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "base/cpus.hpp"

namespace coevo::cluster {
namespace {

struct Variables {
    const char* task;
    const char* tasks;
    const char* tasks_here;
};
constexpr Variables open_mpi{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE",
                             "OMPI_COMM_WORLD_LOCAL_SIZE"};
constexpr Variables mpich{"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"};

int number_in(const char* variable, int least, int otherwise) {
    const char* const text = std::getenv(variable);
    if (text == nullptr) return otherwise;
    return static_cast<int>(std::clamp<long>(std::strtol(text, nullptr, 10), least, 1 << 24));
}

pid_t parent_of(pid_t process) {
    std::ifstream lines(fmt::format("/proc/{}/status", process));
    for (std::string line; std::getline(lines, line);)
        if (line.starts_with("PPid:")) return std::stoi(line.substr(5));
    return 0;
}

bool was_started_with(pid_t process, const std::string& variable) {
    std::ifstream entries(fmt::format("/proc/{}/environ", process));
    for (std::string entry; std::getline(entries, entry, '\0');)
        if (entry.starts_with(variable + "=")) return true;
    return false;
}

/// The launcher is the nearest ancestor that is not a task itself, as a wrapper script is.
int cpus_of_launcher(const Variables& variables) {
    pid_t process = getppid();
    while (process > 1 && was_started_with(process, variables.tasks)) process = parent_of(process);
    const double cpus = cpus_in_affinity(process).value_or(1);
    return static_cast<int>(std::min(cpus, std::ceil(cpu_quota().value_or(cpus))));
}

/// Slurm counts the tasks of each node in a list such as "4(x2),3".
int slurm_tasks_here() {
    const char* const counts = std::getenv("SLURM_STEP_TASKS_PER_NODE");
    long node = number_in("SLURM_NODEID", 0, 0);
    std::istringstream list(counts ? counts : "");
    for (std::string entry; std::getline(list, entry, ',');) {
        const std::size_t times = entry.find('x');
        node -= times == std::string::npos ? 1 : std::strtol(&entry[times + 1], nullptr, 10);
        if (node < 0) return std::max(1, static_cast<int>(std::strtol(entry.c_str(), nullptr, 10)));
    }
    return 1;
}

}  // namespace

Launch current_launch() {
    const int cpus = usable_cpus();
    for (const Variables& names : {open_mpi, mpich})
        // srun --mpi=pmi2 sets MPICH's variables too, but for the last.
        if (std::getenv(names.tasks) &&
            (std::getenv(names.tasks_here) || !std::getenv("SLURM_STEP_NUM_TASKS")))
            return {.launcher = Launch::Launcher::mpirun,
                    .task = number_in(names.task, 0, 0),
                    .tasks = number_in(names.tasks, 1, 1),
                    .tasks_here = number_in(names.tasks_here, 1, 1),
                    .own_cpus = cpus,
                    .machine_cpus = std::max(cpus, cpus_of_launcher(names))};
    // Slurm sets this only inside srun, not in a batch script's own commands.
    if (std::getenv("SLURM_STEP_NUM_TASKS"))
        return {.launcher = Launch::Launcher::srun,
                .task = number_in("SLURM_PROCID", 0, 0),
                .tasks = number_in("SLURM_STEP_NUM_TASKS", 1, 1),
                .tasks_here = slurm_tasks_here(),
                .own_cpus = cpus,
                .machine_cpus = number_in("SLURM_CPUS_ON_NODE", 1, cpus)};
    return {.own_cpus = cpus, .machine_cpus = cpus};
}

int launched_ranks() {
    return number_in("COEVO_JIT_NO_MPI", 0, 0) != 0 ? 1 : current_launch().tasks;
}

int share_of_machine(const Launch& launch) {
    return std::clamp(launch.machine_cpus / launch.tasks_here, 1, launch.own_cpus);
}

std::optional<std::string> binding_warning(const Launch& launch, int jobs) {
    const int share = launch.machine_cpus / launch.tasks_here;
    const bool bound = launch.own_cpus < launch.machine_cpus;
    const bool crowded = bound && jobs > launch.own_cpus;
    if (!crowded && (jobs > 0 || launch.own_cpus >= share)) return std::nullopt;
    const bool slurm = launch.launcher == Launch::Launcher::srun;
    return fmt::format(
        "{} has bound this process to {} of the {} CPUs here, so {}; start it with {}",
        slurm ? "srun" : "mpirun", launch.own_cpus, launch.machine_cpus,
        crowded ? fmt::format("its {} jobs take turns", jobs) : "some of them stay idle",
        slurm ? fmt::format("srun --cpus-per-task={}", std::max(jobs, share))
              : "mpirun --bind-to none");
}

}  // namespace coevo::cluster
