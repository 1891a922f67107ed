#include "cluster/launch.hpp"

#include <gmock/gmock.h>

#include <cstdlib>
#include <map>

#include "base/cpus.hpp"
#include "tests/support/mpirun.hpp"
#include "tests/support/process.hpp"

namespace coevo::test {
namespace {

using cluster::Launch;
using testing::HasSubstr;
using testing::Not;
using testing::Optional;

/// Variables that are set while it lives.
class Environment {
public:
    explicit Environment(std::map<std::string, std::string> values) : values_(std::move(values)) {
        for (const auto& [name, value] : values_) setenv(name.c_str(), value.c_str(), 1);
    }
    ~Environment() {
        for (const auto& entry : values_) unsetenv(entry.first.c_str());
    }

private:
    std::map<std::string, std::string> values_;
};

TEST(Launch, SlurmsTasksAreCountedOnEachNodeAndCanDoWithoutMpi) {
    const Environment step({{"SLURM_STEP_NUM_TASKS", "11"},
                            {"PMI_SIZE", "11"},
                            {"SLURM_PROCID", "9"},
                            {"SLURM_STEP_TASKS_PER_NODE", "4(x2),3"}});
    for (const auto& [node, tasks] : {std::pair{"0", 4}, {"1", 4}, {"2", 3}}) {
        const Environment on({{"SLURM_NODEID", node}, {"COEVO_JIT_NO_MPI", "0"}});
        EXPECT_EQ(cluster::current_launch().tasks_here, tasks);
        EXPECT_EQ(cluster::launched_ranks(), 11);
    }
    const Environment alone({{"COEVO_JIT_NO_MPI", "1"}, {"SLURM_NODEID", "2"}});
    EXPECT_EQ(cluster::launched_ranks(), 1);
    EXPECT_EQ(cluster::current_launch().task, 9);
}

TEST(Launch, TasksShareAMachineAndAreWarnedOnlyOfWaste) {
    Launch launch{.launcher = Launch::Launcher::mpirun,
                  .tasks = 4,
                  .tasks_here = 4,
                  .own_cpus = 16,
                  .machine_cpus = 16};
    EXPECT_EQ(share_of_machine(launch), 4);
    EXPECT_EQ(binding_warning(launch, 0), std::nullopt);
    launch.own_cpus = 4;
    EXPECT_EQ(binding_warning(launch, 0), std::nullopt);
    EXPECT_THAT(binding_warning(launch, 8), Optional(HasSubstr("its 8 jobs take turns")));
    launch.own_cpus = 1;
    EXPECT_EQ(share_of_machine(launch), 1);
    EXPECT_EQ(binding_warning(launch, 1), std::nullopt);
    EXPECT_THAT(binding_warning(launch, 0), Optional(HasSubstr("mpirun --bind-to none")));
    launch.launcher = Launch::Launcher::srun;
    EXPECT_THAT(binding_warning(launch, 0), Optional(HasSubstr("srun --cpus-per-task=4")));
}

TEST(Launch, MpirunsBindingIsNoticedThroughAWrapperScript) {
    if (Process({"mpirun", "--version"}).wait().code != 0) GTEST_SKIP() << "there is no mpirun";
    if (usable_cpus() < 2) GTEST_SKIP() << "one CPU leaves nothing to bind";
    const TempFolder folder;
    const auto errors_under = [&](const std::string& binding) {
        std::vector<std::string> words = local_mpirun();
        words.insert(words.end(),
                     {"--use-hwthread-cpus", "--bind-to", binding, "-np", "1", "sh", "-c",
                      R"("$0" resume "$1"; true)", program(), folder / "absent"});
        return Process(words).wait().err;
    };
    EXPECT_THAT(errors_under("hwthread"), HasSubstr("mpirun has bound this process to 1 of the"));
    EXPECT_THAT(errors_under("none"), AllOf(HasSubstr("absent"), Not(HasSubstr("has bound"))));
}

}  // namespace
}  // namespace coevo::test
