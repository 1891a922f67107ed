#pragma once

#include <optional>
#include <string>
#include <string_view>

// What the program and its MPI relay say to each other on their socket.
namespace coevo::cluster {

/// Names the file in which rank 0 records where a run's time goes.
constexpr const char* profile_variable = "COEVO_JIT_CLUSTER_PROFILE";

struct Frame {
    /// The relay's first frame. Its body is "RANK RANKS CPUS", the last being this rank's share.
    static constexpr int joined = -1;
    /// From rank 0 to its relay, and from the other relays to their ranks: the job is over.
    static constexpr int finished = -2;
    /// From a relay: a rank is gone, and the body says which.
    static constexpr int lost = -3;

    int peer = 0;  ///< The rank that the body goes to or comes from, or one of the above.
    std::string body;
};

std::string encode_frame(int peer, std::string_view body);
/// Blocks. False when the other side is gone.
bool write_frame(int socket, int peer, std::string_view body);
/// Blocks. None when the other side is gone.
std::optional<Frame> read_frame(int socket);

}  // namespace coevo::cluster
