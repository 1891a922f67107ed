// Runs the encoded RunRequest in a file and prints its last solution. QEMU has no seccomp, so this
// is how a test takes the sandbox's path on an emulated CPU.
#include <iostream>

#include "base/codec.hpp"
#include "base/files.hpp"
#include "engine/linked_team.hpp"

int main(int argc, char** argv) try {
    using namespace coevo::engine;
    if (argc != 2) return 2;
    const auto request = coevo::codec::decode<RunRequest>(coevo::read_file(argv[1]));
    const coevo::sandbox::SharedMemory memory(Record::default_size);
    Record record(memory.bytes());
    RecordingHost host(record);
    const LinkedTeam team(request, LinkCache());
    team.run(team.call(), host);
    std::cout << (__builtin_cpu_supports("avx") ? "avx " : "plain ") << record.counters().work
              << ' ' << record.solutions().latest().value_or("");
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
