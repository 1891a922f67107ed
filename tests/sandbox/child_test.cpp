#include "sandbox/child.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "base/files.hpp"
#include "base/machine_failure.hpp"
#include "sandbox/channel.hpp"
#include "tests/support/folders.hpp"

namespace coevo::sandbox {
namespace {

ChildResult confined(std::function<void()> function, Limits limits = {}) {
    return run({.confined = std::move(function), .limits = limits});
}

/// The name of the system call at which the function was stopped.
std::string stopped_at(std::function<void()> function) {
    const ChildResult outcome = confined(std::move(function));
    return outcome.ending == Ending::forbidden_call ? outcome.detail : "no forbidden call";
}

void spin() {
    for (volatile unsigned turns = 0;;) turns = turns + 1;
}

int recurse(int depth) {
    volatile char frame[1000] = {};
    return depth < 0 ? 0 : recurse(depth + 1) + frame[depth % 1000];
}

struct Pipe {
    Descriptor reading, writing;

    Pipe() {
        std::array<int, 2> ends{};
        require(pipe(ends.data()), "pipe");
        reading = Descriptor(ends[0]);
        writing = Descriptor(ends[1]);
    }
};

TEST(Child, ComputesAllocatesThrowsAndPrints) {
    const SharedMemory memory(4096);
    Channel channel(memory.bytes());
    const ChildResult outcome = confined([&] {
        try {
            throw std::runtime_error(std::to_string(std::vector<char>(10'000'000).size()));
        } catch (const std::exception& error) {
            channel.publish(error.what());
        }
        std::printf("hello");
    });
    EXPECT_EQ(outcome.ending, Ending::returned) << outcome.detail;
    EXPECT_EQ(outcome.output, "hello");
    EXPECT_EQ(channel.latest(), "10000000");
}

TEST(Child, SaysHowItEnded) {
    EXPECT_EQ(confined([] { _exit(0); }).ending, Ending::exited);
    EXPECT_EQ(confined([] { std::abort(); }).ending, Ending::aborted);
    EXPECT_EQ(confined([] { throw 1; }).ending, Ending::aborted);
    EXPECT_EQ(confined([] { recurse(0); }).ending, Ending::stack_overflow);
    const ChildResult crash = confined([] {
        *static_cast<volatile char*>(
            mmap(nullptr, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) = 1;
    });
    EXPECT_EQ(crash.ending, Ending::crashed);
    EXPECT_EQ(crash.detail, "SIGSEGV");
}

TEST(Child, DoesNotRunWhenItsPreparationFails) {
    const ChildResult outcome = run({.prepare = [] { throw std::runtime_error("no symbol"); },
                                     .confined = [] { std::puts("ran"); }});
    EXPECT_EQ(outcome.ending, Ending::unprepared);
    EXPECT_EQ(outcome.detail, "no symbol");
    EXPECT_EQ(outcome.output, "");
}

TEST(Child, DoesNotRunWhenItCannotBeConfined) {
    const SharedMemory memory(4096);
    Channel channel(memory.bytes());
    const auto use_up_descriptors = [] {
        const rlimit none{0, 0};
        setrlimit(RLIMIT_NOFILE, &none);
    };
    EXPECT_THROW(run({.prepare = use_up_descriptors, .confined = [&] { channel.publish("ran"); }}),
                 MachineFailure);
    EXPECT_EQ(channel.count(), 0U);
}

TEST(Child, IsStoppedByItsCaller) {
    Pipe stop;
    stop.writing = Descriptor();
    EXPECT_EQ(run({.confined = spin, .stop_on = stop.reading.get()}).ending, Ending::stopped);
}

TEST(Child, DiesWithItsParent) {
    ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    const SharedMemory memory(4096);
    Channel channel(memory.bytes());
    const pid_t parent = fork();
    if (parent == 0) {
        confined([&] {
            channel.publish(std::to_string(getpid()));
            spin();
        });
        _exit(0);
    }
    while (channel.count() == 0) usleep(1000);
    kill(parent, SIGKILL);
    waitpid(parent, nullptr, 0);
    int status = 0;
    ASSERT_GT(waitpid(std::stoi(channel.latest().value()), &status, 0), 0);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

TEST(Limits, EndAnEndlessLoop) {
    const ChildResult outcome = confined(spin, {.cpu_seconds = 1});
    EXPECT_EQ(outcome.ending, Ending::cpu_limit);
    EXPECT_GT(outcome.cpu_seconds, 0.5);
}

TEST(Limits, EndAFloodOfOutputAndKeepItsEnd) {
    const ChildResult outcome = confined([] {
        while (true) std::puts("flood");
    });
    EXPECT_EQ(outcome.ending, Ending::output_limit);
    EXPECT_EQ(outcome.output.size(), 4096U);
}

TEST(Limits, RefuseMemoryBeyondTheAllowance) {
    const auto try_both = [] {
        for (const std::size_t size : {32 << 20, 512 << 20})
            std::puts(mmap(nullptr, size, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) ==
                              MAP_FAILED
                          ? "refused"
                          : "granted");
    };
    EXPECT_EQ(confined(try_both, {.memory_bytes = 64 << 20}).output, "granted\nrefused\n");
}

TEST(Seccomp, KeepsFilesUnreadAndUnchanged) {
    const test::TempFolder folder;
    const std::string file = folder.write("kept", "content");
    const std::string absent = folder / "absent";
    EXPECT_EQ(stopped_at([&] { open(file.c_str(), O_RDONLY); }), "openat");
    EXPECT_EQ(stopped_at([&] { syscall(SYS_open, file.c_str(), O_WRONLY | O_TRUNC); }), "open");
    EXPECT_EQ(stopped_at([&] { creat(absent.c_str(), 0600); }), "creat");
    EXPECT_EQ(stopped_at([&] { mkdir(absent.c_str(), 0700); }), "mkdir");
    EXPECT_EQ(stopped_at([&] { rename(file.c_str(), absent.c_str()); }), "rename");
    EXPECT_EQ(stopped_at([&] { unlink(file.c_str()); }), "unlink");
    EXPECT_EQ(read_file(file), "content");
    EXPECT_FALSE(std::filesystem::exists(absent));
}

TEST(Seccomp, LeavesNoUseForTheParentsDescriptors) {
    const test::TempFolder folder;
    const std::string path = folder.write("kept", "content");
    const Descriptor file(open(path.c_str(), O_RDWR));
    char letter = 'x';
    EXPECT_EQ(stopped_at([&] { syscall(SYS_write, file.get(), &letter, 1); }), "write");
    EXPECT_EQ(stopped_at([&] { syscall(SYS_read, file.get(), &letter, 1); }), "read");
    EXPECT_EQ(stopped_at([&] { mmap(nullptr, 7, PROT_WRITE, MAP_SHARED, file.get(), 0); }), "mmap");
    EXPECT_EQ(read_file(path), "content");
}

TEST(Seccomp, KeepsALoopbackServerUnvisited) {
    const Descriptor server(socket(AF_INET, SOCK_STREAM, 0));
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    auto* address = reinterpret_cast<sockaddr*>(&place);
    socklen_t length = sizeof place;
    ASSERT_EQ(bind(server.get(), address, length), 0);
    ASSERT_EQ(listen(server.get(), 1), 0);
    ASSERT_EQ(getsockname(server.get(), address, &length), 0);
    const Descriptor client(socket(AF_INET, SOCK_STREAM, 0));
    pollfd visit{server.get(), POLLIN, 0};

    EXPECT_EQ(stopped_at([&] { connect(socket(AF_INET, SOCK_STREAM, 0), address, length); }),
              "socket");
    EXPECT_EQ(stopped_at([&] { connect(client.get(), address, length); }), "connect");
    EXPECT_EQ(poll(&visit, 1, 0), 0);

    ASSERT_EQ(connect(client.get(), address, length), 0);
    EXPECT_EQ(poll(&visit, 1, 10'000), 1);
}

TEST(Seccomp, AllowsNoProcessesSignalsOrNewCode) {
    const test::TempFolder folder;
    const std::string script = folder.write("script", "#!/bin/sh\n: > \"$0.ran\"\n");
    chmod(script.c_str(), 0700);
    const pid_t test = getpid();
    EXPECT_EQ(stopped_at([] { syscall(SYS_fork); }), "fork");
    EXPECT_EQ(stopped_at([] { syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0); }), "clone");
    EXPECT_EQ(stopped_at([&] { execl(script.c_str(), "script", nullptr); }), "execve");
    EXPECT_EQ(stopped_at([&] { kill(test, 0); }), "kill");
    EXPECT_EQ(stopped_at([] { mmap(nullptr, 1, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }),
              "mmap");
    EXPECT_FALSE(std::filesystem::exists(script + ".ran"));
}

TEST(Seccomp, KeepsAChildFromSleepingOrLiftingItsLimits) {
    const rlimit none{RLIM_INFINITY, RLIM_INFINITY};
    EXPECT_EQ(stopped_at([] { usleep(1); }), "clock_nanosleep");
    EXPECT_EQ(stopped_at([&] { setrlimit(RLIMIT_CPU, &none); }), "prlimit64");
    EXPECT_EQ(stopped_at([] { std::signal(SIGXCPU, SIG_IGN); }), "rt_sigaction");
    EXPECT_EQ(stopped_at([] { prctl(PR_SET_PDEATHSIG, 0); }), "prctl");
}

TEST(Channel, KeepsTheLastTwoMessagesThatFit) {
    const SharedMemory memory(Channel::overhead + 16);
    Channel channel(memory.bytes());
    EXPECT_EQ(channel.latest(), std::nullopt);
    for (const char* message : {"one", "two", "8 bytes."}) EXPECT_TRUE(channel.publish(message));
    EXPECT_FALSE(channel.publish("nine bytes"));
    EXPECT_EQ(channel.latest(), "8 bytes.");
    EXPECT_EQ(channel.latest(1), "two");
    EXPECT_EQ(channel.latest(2), std::nullopt);
}

TEST(Channel, GivesNothingFromOverwrittenMemory) {
    const SharedMemory memory(4096);
    std::memset(memory.bytes().data(), 0xff, memory.bytes().size());
    EXPECT_EQ(Channel(memory.bytes()).latest(), std::nullopt);
}

}  // namespace
}  // namespace coevo::sandbox
