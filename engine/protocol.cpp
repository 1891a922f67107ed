#include "engine/protocol.hpp"

#include <sys/socket.h>
#include <unistd.h>

namespace coevo::engine {
namespace {

struct Frame {
    std::uint64_t kind;
    std::uint64_t size;
};

bool send_all(int socket, const char* data, std::size_t size) {
    while (size > 0) {
        const ssize_t sent = TEMP_FAILURE_RETRY(send(socket, data, size, MSG_NOSIGNAL));
        if (sent <= 0) return false;
        data += sent;
        size -= static_cast<std::size_t>(sent);
    }
    return true;
}

bool receive_all(int socket, char* data, std::size_t size) {
    while (size > 0) {
        const ssize_t received = TEMP_FAILURE_RETRY(recv(socket, data, size, 0));
        if (received <= 0) return false;
        data += received;
        size -= static_cast<std::size_t>(received);
    }
    return true;
}

}  // namespace

bool send_message(int socket, Kind kind, std::string_view body) {
    const Frame frame{static_cast<std::uint64_t>(kind), body.size()};
    return send_all(socket, reinterpret_cast<const char*>(&frame), sizeof frame) &&
           send_all(socket, body.data(), body.size());
}

std::optional<Message> receive_message(int socket) {
    Frame frame{};
    if (!receive_all(socket, reinterpret_cast<char*>(&frame), sizeof frame)) return std::nullopt;
    Message message{static_cast<Kind>(frame.kind), std::string(frame.size, '\0')};
    if (!receive_all(socket, message.body.data(), message.body.size())) return std::nullopt;
    return message;
}

}  // namespace coevo::engine
