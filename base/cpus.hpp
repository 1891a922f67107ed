#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>

namespace coevo {

/// How many CPUs a process may be scheduled on; 0 is this one. Empty if there is no such process.
std::optional<int> cpus_in_affinity(pid_t process = 0);

/// The CPUs' worth of time that this process's cgroups allow, which is how containers are limited:
/// the least quota of its group and of those above it, under cgroup v1 or v2. Empty without one.
/// /proc and the mounts are looked up below `root`.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

/// How many busy processes fit: the affinity, or the quota rounded up if that is less.
int usable_cpus(const std::filesystem::path& root = "/");

}  // namespace coevo
