#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "base/child_process.hpp"
#include "base/errors.hpp"
#include "jit/job.hpp"
#include "tests/jit/workbench.hpp"
#include "tests/support/folders.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;

/// Has another process send a signal to this one.
void be_sent(int signal) {
    const pid_t target = getpid();
    ChildProcess::fork([&] { kill(target, signal); }, {}).wait(60);
}

TEST(CompilerChild, IsTriedAgainWhenKilledAndIgnoresACrashSignalFromOutside) {
    for (const int signal : {SIGKILL, SIGTERM, SIGSEGV, SIGXCPU}) {
        const TempFolder folder;
        const auto work = [&]() -> jit::JobResult {
            if (std::filesystem::create_directory(folder / "tried")) be_sent(signal);
            return {.payload = "done"};
        };
        EXPECT_EQ(jit::run_in_child(work, 10, {}).payload, "done") << signal;
    }
}

TEST(CompilerChild, ThatIsAlwaysKilledIsAnErrorAndNoVerdict) {
    const auto work = [] {
        be_sent(SIGKILL);
        return jit::JobResult{};
    };
    EXPECT_THAT([&] { jit::run_in_child(work, 10, {}); },
                testing::ThrowsMessage<OutsideError>(HasSubstr("killed from outside (SIGKILL)")));
}

TEST(CompilerChild, ACrashRepeatsButTheCpuLimitNeedNot) {
    const jit::JobResult crash =
        jit::run_in_child([]() -> jit::JobResult { std::abort(); }, 10, {});
    EXPECT_EQ(crash.stage, "crash");
    EXPECT_TRUE(crash.repeatable);
    const auto spin = []() -> jit::JobResult {
        for (volatile unsigned turns = 0;;) turns = turns + 1;
    };
    const jit::JobResult slow = jit::run_in_child(spin, 1, {});
    EXPECT_EQ(slow.stage, "crash");
    EXPECT_FALSE(slow.repeatable);
}

TEST(LargeStatics, WithInitialValuesAreRefusedOnRequestAndNeverCached) {
    for (const char* table :
         {"static int table[1'500'000] = {-1};", "std::array<int, 1'500'000> table{1};",
          "const int table[1'500'000] = {1, 2};"}) {
        const std::string source =
            table + step("return {double(table[int(input[0])]), double(long(&table))};");
        EXPECT_FALSE(accepted(source).bytes.empty());
        EXPECT_FALSE(accepted(source).cached);
        EXPECT_THAT(refusal(source, {.small_data = true}).message,
                    testing::AllOf(HasSubstr("'table'"), HasSubstr("use std::vector")));
    }
    const std::string zeros =
        "int table[1'500'000];" + step("return {double(++table[int(input[0])])};");
    EXPECT_EQ(refusal(zeros, {.small_data = true}).stage, "accepted");
}

}  // namespace
}  // namespace coevo::test
