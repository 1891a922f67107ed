#include "cluster/link.hpp"

#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "base/errors.hpp"
#include "base/interrupt.hpp"

namespace coevo::cluster {
namespace {

namespace fs = std::filesystem;

constexpr const char* launch_advice =
    "start the job with the mpirun of the MPI that coevo-jit was built with, or with "
    "srun --mpi=pmix";

/// The relay inherits the environment and the descriptors through which the launcher speaks.
pid_t start_relay(int socket) {
    std::string program = fs::read_symlink("/proc/self/exe").replace_filename("coevo-jit-relay");
    if (!fs::exists(program))
        throw OutsideError("started as " + std::to_string(launched_ranks()) + " ranks, but " +
                           program +
                           " is missing; build with Open MPI installed, or start one "
                           "process and use --jobs");
    std::string flag = "--socket";
    std::string number = std::to_string(socket);
    const std::array<char*, 4> arguments{program.data(), flag.data(), number.data(), nullptr};

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, socket);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    pid_t pid = 0;
    const int error =
        posix_spawn(&pid, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        throw OutsideError("cannot start " + program + ": " +
                           std::generic_category().message(error));
    return pid;
}

}  // namespace

int launched_ranks() {
    // Slurm sets the last only inside srun, not in a batch script's own commands.
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"})
        if (const char* value = std::getenv(name))
            return std::max(1, static_cast<int>(std::strtol(value, nullptr, 10)));
    return 1;
}

Link::Link() {
    {
        std::array<int, 2> ends{};
        sandbox::require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()),
                         "socketpair");
        socket_ = sandbox::Descriptor(ends[0]);
        const sandbox::Descriptor theirs(ends[1]);
        relay_ = start_relay(theirs.get());
    }
    try {
        join();
    } catch (...) {
        end_relay();
        throw;
    }
}

Link::~Link() {
    if (rank_ == 0)
        write_frame(socket_.get(), Frame::finished, {});
    else
        shutdown(socket_.get(), SHUT_WR);
    pollfd hangup{socket_.get(), POLLRDHUP, 0};
    TEMP_FAILURE_RETRY(poll(&hangup, 1, 20'000));
    end_relay();
}

void Link::join() {
    std::optional<Frame> frame;
    while (!(frame = receive())) throw_if_interrupted();
    if (frame->peer != Frame::joined)
        throw OutsideError(std::string("MPI did not start; ") + launch_advice);
    std::istringstream(frame->body) >> rank_ >> ranks_ >> cpus_;
    if (ranks_ != launched_ranks())
        throw OutsideError("MPI connects " + std::to_string(ranks_) + " of the " +
                           std::to_string(launched_ranks()) + " ranks; " + launch_advice);
}

void Link::end_relay() {
    kill(relay_, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(relay_, nullptr, 0));
}

void Link::send(int rank, std::string_view body) {
    const std::lock_guard lock(sending_);
    write_frame(socket_.get(), rank, body);
}

std::optional<Frame> Link::receive() {
    pollfd event{socket_.get(), POLLIN, 0};
    if (poll(&event, 1, 50) <= 0) return std::nullopt;
    if (std::optional<Frame> frame = read_frame(socket_.get())) return frame;
    return Frame{Frame::lost, "the MPI relay of rank " + std::to_string(rank_) + " has died"};
}

}  // namespace coevo::cluster
