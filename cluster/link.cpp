#include "cluster/link.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <filesystem>
#include <sstream>

#include "base/machine_failure.hpp"
#include "cluster/launch.hpp"

namespace coevo::cluster {
namespace {

namespace fs = std::filesystem;

constexpr const char* launch_advice =
    "start the job with the mpirun of the MPI that coevo-jit was built with, or with "
    "srun --mpi=pmix; or add --independent, for a run of its own in each task";

/// The relay inherits the environment and the descriptors through which the launcher speaks.
ChildProcess start_relay(int socket) {
    const std::string program =
        fs::read_symlink("/proc/self/exe").replace_filename("coevo-jit-relay");
    if (!fs::exists(program))
        throw OutsideError("started as " + std::to_string(launched_ranks()) + " ranks, but " +
                           program +
                           " is missing; build with Open MPI installed, start one "
                           "process and use --jobs, or add --independent for a run in each task");
    return ChildProcess::spawn(
        {program, {program, "--socket", std::to_string(socket)}},
        {.descriptors = {{socket, socket}, {STDOUT_FILENO, STDERR_FILENO}}, .inherits = true});
}

}  // namespace

Link::Link(const StopToken& stop) {
    retry(stop, [&] {
        auto [ours, theirs] = make_socket_pair();
        relay_.emplace(start_relay(theirs.get()));
        socket_ = std::move(ours);
    });
    join(stop);
}

Link::~Link() {
    if (rank_ == 0)
        write_frame(socket_.get(), Frame::finished, {});
    else
        shutdown(socket_.get(), SHUT_WR);
    pollfd hangup{socket_.get(), POLLRDHUP, 0};
    TEMP_FAILURE_RETRY(poll(&hangup, 1, 20'000));
}

void Link::join(const StopToken& stop) {
    std::optional<Frame> frame;
    while (!(frame = receive())) stop.throw_if_requested();
    if (frame->peer != Frame::joined)
        throw OutsideError(std::string("MPI did not start; ") + launch_advice);
    std::istringstream(frame->body) >> rank_ >> ranks_ >> cpus_;
    if (ranks_ != launched_ranks())
        throw OutsideError("MPI connects " + std::to_string(ranks_) + " of the " +
                           std::to_string(launched_ranks()) + " ranks; " + launch_advice);
}

void Link::send(int rank, std::string_view body) {
    const std::lock_guard lock(sending_);
    write_frame(socket_.get(), rank, body);
}

std::optional<Frame> Link::receive() {
    if (!readable_within(socket_.get(), 50)) return std::nullopt;
    if (std::optional<Frame> frame = read_frame(socket_.get())) return frame;
    return Frame{Frame::lost, "the MPI relay of rank " + std::to_string(rank_) + " has died"};
}

}  // namespace coevo::cluster
