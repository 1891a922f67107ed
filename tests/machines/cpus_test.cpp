#include "base/cpus.hpp"

#include <gtest/gtest.h>
#include <sched.h>

#include <thread>

#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

/// /proc and /sys as the kernel shows them.
class Cgroups : public testing::Test {
protected:
    void mount(const std::string& groups, const std::string& mounts) const {
        root.write("proc/self/cgroup", groups);
        root.write("proc/self/mountinfo",
                   "21 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n" + mounts);
    }
    void limit_v1(const std::string& group, const std::string& quota) const {
        root.write(group + "/cpu.cfs_quota_us", quota + "\n");
        root.write(group + "/cpu.cfs_period_us", "100000\n");
    }

    const TempFolder root;
    const std::string unified = "30 21 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";
};

TEST_F(Cgroups, AContainerSeesItsQuotaAtTheTop) {
    mount("0::/\n", unified);
    root.write("sys/fs/cgroup/cpu.max", "max 100000\n");
    EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
    root.write("sys/fs/cgroup/cpu.max", "125000 50000\n");
    EXPECT_EQ(cpu_quota(root.path()), 2.5);
}

TEST_F(Cgroups, TheTightestOfTheNestedGroupsCounts) {
    mount("0::/pods/a:1/task\n", unified);
    root.write("sys/fs/cgroup/pods/cpu.max", "800000 100000\n");
    root.write("sys/fs/cgroup/pods/a:1/cpu.max", "300000 100000\n");
    root.write("sys/fs/cgroup/pods/a:1/task/cpu.max", "400000 100000\n");
    root.write("sys/fs/cgroup/pods/b/cpu.max", "100000 100000\n");
    EXPECT_EQ(cpu_quota(root.path()), 3);
}

TEST_F(Cgroups, VersionOneIsFoundAmongOtherControllersAndBelowAMountedGroup) {
    mount("5:cpuset:/other\n4:cpu,cpuacct:/docker/f00/job\n0::/docker/f00\n",
          "31 21 0:27 / /sys/cpuset rw - cgroup cgroup rw,cpuset\n"
          "32 21 0:28 /docker/f00 /sys/cpu\\040time rw master:9 - cgroup cgroup rw,cpu,cpuacct\n" +
              unified);
    limit_v1("sys/cpuset", "10000");
    limit_v1("sys/cpu time", "-1");
    EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
    limit_v1("sys/cpu time/job", "150000");
    EXPECT_EQ(cpu_quota(root.path()), 1.5);
    limit_v1("sys/cpu time", "50000");
    EXPECT_EQ(cpu_quota(root.path()), 0.5);
}

TEST_F(Cgroups, TheUsableCpusAreTheLesserOfQuotaAndAffinity) {
    EXPECT_EQ(usable_cpus(root.path()), cpus_in_affinity());
    mount("0::/\n", unified);
    root.write("sys/fs/cgroup/cpu.max", "20000 100000\n");
    EXPECT_EQ(usable_cpus(root.path()), 1);

    root.write("sys/fs/cgroup/cpu.max", "6400000 100000\n");
    std::thread([&] {
        cpu_set_t one;
        CPU_ZERO(&one);
        CPU_SET(sched_getcpu(), &one);
        ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
        EXPECT_EQ(usable_cpus(root.path()), 1);
    }).join();
}

}  // namespace
}  // namespace coevo::test
