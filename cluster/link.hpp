#pragma once

#include <mutex>
#include <optional>
#include <string_view>

#include "base/child_process.hpp"
#include "base/stop.hpp"
#include "cluster/frame.hpp"

namespace coevo::cluster {

/// This process's connection to the other ranks, through a relay process that it owns.
class Link {
public:
    /// Waits until every rank has joined. Throws OutsideError and Interrupted.
    explicit Link(const StopToken& stop);
    /// On rank 0, ends the job.
    ~Link();
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;

    int rank() const { return rank_; }
    int ranks() const { return ranks_; }
    /// This rank's share of its machine's CPUs.
    int cpus() const { return cpus_; }

    /// Thread-safe. Messages to one rank arrive in order. A failure shows in receive().
    void send(int rank, std::string_view body);
    /// None after a twentieth of a second. Frame::lost also tells of the relay's own death.
    std::optional<Frame> receive();

private:
    void join(const StopToken& stop);

    Descriptor socket_;
    std::optional<ChildProcess> relay_;
    std::mutex sending_;
    int rank_ = 0;
    int ranks_ = 1;
    int cpus_ = 1;
};

}  // namespace coevo::cluster
