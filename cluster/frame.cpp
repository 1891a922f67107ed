#include "cluster/frame.hpp"

#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>

namespace coevo::cluster {
namespace {

struct Header {
    std::int64_t peer;
    std::uint64_t size;
};

bool read_exactly(int socket, void* target, std::size_t size) {
    for (std::size_t done = 0; done < size;) {
        const ssize_t count =
            TEMP_FAILURE_RETRY(read(socket, static_cast<char*>(target) + done, size - done));
        if (count <= 0) return false;
        done += static_cast<std::size_t>(count);
    }
    return true;
}

}  // namespace

std::string encode_frame(int peer, std::string_view body) {
    const Header header{peer, body.size()};
    return std::string(reinterpret_cast<const char*>(&header), sizeof header).append(body);
}

bool write_frame(int socket, int peer, std::string_view body) {
    const std::string bytes = encode_frame(peer, body);
    for (std::string_view rest = bytes; !rest.empty();) {
        const ssize_t count =
            TEMP_FAILURE_RETRY(send(socket, rest.data(), rest.size(), MSG_NOSIGNAL));
        if (count <= 0) return false;
        rest.remove_prefix(static_cast<std::size_t>(count));
    }
    return true;
}

std::optional<Frame> read_frame(int socket) {
    Header header{};
    if (!read_exactly(socket, &header, sizeof header)) return std::nullopt;
    Frame frame{static_cast<int>(header.peer), std::string(header.size, '\0')};
    if (!read_exactly(socket, frame.body.data(), frame.body.size())) return std::nullopt;
    return frame;
}

}  // namespace coevo::cluster
