#include "base/cpus.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

namespace coevo {
namespace {

namespace fs = std::filesystem;

bool names_cpu(const std::string& comma_separated) {
    return ("," + comma_separated + ",").find(",cpu,") != std::string::npos;
}

/// mountinfo writes a blank, a tab, a line end and a backslash as \ and three octal digits.
std::string unescaped(std::string text) {
    for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
        const std::string digits = text.substr(at + 1, 3);
        if (digits.size() == 3 && digits.find_first_not_of("01234567") == std::string::npos)
            text.replace(at, 4, 1, static_cast<char>(std::stoi(digits, nullptr, 8)));
    }
    return text;
}

/// A mounted cgroup hierarchy that can limit CPU time.
struct Mount {
    bool version_2;
    fs::path top;  ///< The group that `folder` shows.
    fs::path folder;
};

/// A line is: ID PARENT DEVICE TOP FOLDER OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS
std::vector<Mount> cgroup_mounts(const fs::path& root) {
    std::vector<Mount> mounts;
    std::ifstream lines(root / "proc/self/mountinfo");
    for (std::string line; std::getline(lines, line);) {
        std::istringstream text(line);
        const std::vector<std::string> words(std::istream_iterator<std::string>(text), {});
        const auto dash = std::ranges::find(words, "-");
        if (dash - words.begin() < 6 || words.end() - dash < 3) continue;
        const bool version_2 = dash[1] == "cgroup2";
        if (version_2 || (dash[1] == "cgroup" && names_cpu(words.back())))
            mounts.push_back({version_2, unescaped(words[3]),
                              root / fs::path(unescaped(words[4])).relative_path()});
    }
    return mounts;
}

/// A line is NUMBER:CONTROLLERS:GROUP, and that of version 2 has no controllers.
std::optional<fs::path> own_group(const fs::path& root, bool version_2) {
    std::ifstream lines(root / "proc/self/cgroup");
    for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                                 std::getline(lines, controllers, ':') &&
                                                 std::getline(lines, group);)
        if (version_2 ? controllers.empty() : names_cpu(controllers)) return group;
    return std::nullopt;
}

/// No limit is "max" in version 2 and -1 in version 1.
std::optional<double> quota_of(const fs::path& group, bool version_2) {
    double quota = 0;
    double period = 0;
    if (version_2) {
        std::ifstream(group / "cpu.max") >> quota >> period;
    } else {
        std::ifstream(group / "cpu.cfs_quota_us") >> quota;
        std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) return quota / period;
    return std::nullopt;
}

/// The folders from the mount's top down to `group`. A container may be shown only its own group,
/// under a name that has nothing in common with the one it is told; then that is all there is.
std::vector<fs::path> folders_down_to(const fs::path& group, const Mount& mount) {
    std::vector<fs::path> folders{mount.folder};
    for (const fs::path& part : group.lexically_relative(mount.top)) {
        if (part == "." || part == "..") break;
        folders.push_back(folders.back() / part);
    }
    return folders;
}

}  // namespace

std::optional<int> cpus_in_affinity(pid_t process) {
    // One cpu_set_t holds 1,024 CPUs, and the kernel refuses a set that is too small.
    std::vector<cpu_set_t> sets(64);
    const std::size_t bytes = sets.size() * sizeof(cpu_set_t);
    if (sched_getaffinity(process, bytes, sets.data()) != 0) return std::nullopt;
    return CPU_COUNT_S(bytes, sets.data());
}

std::optional<double> cpu_quota(const fs::path& root) {
    std::optional<double> least;
    for (const Mount& mount : cgroup_mounts(root)) {
        const std::optional<fs::path> group = own_group(root, mount.version_2);
        if (!group) continue;
        for (const fs::path& folder : folders_down_to(*group, mount))
            if (const auto quota = quota_of(folder, mount.version_2))
                least = std::min(*quota, least.value_or(*quota));
    }
    return least;
}

int usable_cpus(const fs::path& root) {
    const double affinity = cpus_in_affinity().value_or(1);
    return static_cast<int>(std::min(affinity, std::ceil(cpu_quota(root).value_or(affinity))));
}

}  // namespace coevo
