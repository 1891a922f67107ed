#include "base/descriptor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>

#include "base/machine_failure.hpp"

namespace coevo {

std::pair<Descriptor, Descriptor> make_pipe() {
    std::array<int, 2> ends{};
    require(pipe2(ends.data(), O_CLOEXEC), "pipe2");
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

std::pair<Descriptor, Descriptor> make_socket_pair() {
    std::array<int, 2> ends{};
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void close_from(int first) {
    constexpr long close_range_call = 436;  // Linux 5.9; older C libraries have no name for it.
    if (syscall(close_range_call, first, ~0U, 0) == 0) return;
    const long end = sysconf(_SC_OPEN_MAX);
    for (int number = first; number < end; ++number) close(number);
}

bool readable_within(int descriptor, int milliseconds) {
    pollfd event{descriptor, POLLIN, 0};
    return poll(&event, 1, milliseconds) > 0;
}

}  // namespace coevo
