#include "base/child_process.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <array>
#include <csignal>
#include <system_error>

#include "base/machine_failure.hpp"

namespace coevo {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

ChildProcess shell(const std::string& script, const ChildSetup& setup = {}) {
    return ChildProcess::spawn({"/bin/sh", {"sh", "-c", script}, {{"WORD=given"}}}, setup);
}

std::string read_to_end(const Descriptor& from) {
    std::string text;
    for (char letter = 0; read(from.get(), &letter, 1) > 0;) text += letter;
    return text;
}

TEST(ChildProcess, GetsItsOwnDescriptorsAndEnvironmentAndNoOthers) {
    auto [reading, writing] = make_pipe();
    const Descriptor stray(fcntl(writing.get(), F_DUPFD, 50));
    const ChildProcess child = shell("echo $WORD $HOME >&5; [ -e /proc/self/fd/50 ] || exit 7",
                                     {.descriptors = {{5, writing.get()}}});
    EXPECT_EQ(child.wait(60).value().code, 7);
    std::array<char, 20> said{};
    ASSERT_GT(read(reading.get(), said.data(), said.size() - 1), 0);
    EXPECT_STREQ(said.data(), "given\n");
}

TEST(ChildProcess, TakesItsGroupAlongWhenItIsDestroyed) {
    auto [reading, writing] = make_pipe();
    {
        const ChildProcess child = shell("/bin/sleep 300 & echo started; wait",
                                         {.descriptors = {{1, writing.get()}}, .own_group = true});
        writing.reset();
        ASSERT_TRUE(readable_within(reading.get(), 60'000));
        EXPECT_FALSE(child.wait(0.01));
    }
    EXPECT_EQ(read_to_end(reading), "started\n");
}

TEST(ChildProcess, TellsTheSignalThatEndedIt) {
    ChildProcess child = ChildProcess::fork([] { pause(); }, {});
    child.send(SIGTERM);
    EXPECT_EQ(child.wait(60).value().code, 143);
    EXPECT_EQ(child.reap().signal, SIGTERM);
}

TEST(ChildProcess, SaysWhyAProgramCannotStart) {
    EXPECT_THAT([] { ChildProcess::spawn({"/absent", {"absent"}}, {}); },
                ThrowsMessage<OutsideError>(HasSubstr("/absent: No such file")));
}

TEST(MachineFailures, NameTheCallTheLimitAndTheWayOut) {
    rlimit before{};
    getrlimit(RLIMIT_NOFILE, &before);
    const rlimit tight{3, before.rlim_max};
    setrlimit(RLIMIT_NOFILE, &tight);
    std::string message;
    try {
        make_pipe();
    } catch (const MachineFailure& failure) {
        message = failure.what();
    }
    setrlimit(RLIMIT_NOFILE, &before);
    EXPECT_THAT(message,
                AllOf(HasSubstr("pipe2"), HasSubstr("ulimit -n is 3"), HasSubstr("raise")));
    EXPECT_THAT(explain(std::system_error(EAGAIN, std::generic_category())),
                AllOf(HasSubstr("pthread_create"), HasSubstr("ulimit -u")));
}

TEST(MachineFailures, AreTriedFiveTimesHoweverRetriesNestAndOtherErrorsOnce) {
    int tries = 0;
    const auto failing = [&](int error) {
        tries = 0;
        retry({}, [&] {
            retry({}, [&] {
                ++tries;
                fail_call("fork", error);
            });
        });
    };
    EXPECT_THAT([&] { failing(EAGAIN); }, ThrowsMessage<OutsideError>(HasSubstr("ulimit -u")));
    EXPECT_EQ(tries, 5);
    EXPECT_THROW(failing(EPERM), OutsideError);
    EXPECT_EQ(tries, 1);
}

}  // namespace
}  // namespace coevo
