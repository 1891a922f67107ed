// coevo-jit-relay carries frames between one coevo-jit process and the other ranks of its job. It
// is the only process that initialises MPI, so nothing that forks ever holds MPI's state.

#include <mpi.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <list>
#include <map>
#include <vector>

#include "base/cpus.hpp"
#include "cluster/frame.hpp"

namespace coevo::cluster {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

enum Tag { data, pulse, clean_end, broken_end };

constexpr int pulses_until_lost = 10;

Clock::duration pulse_interval() {
    const char* text = std::getenv("COEVO_JIT_RANK_TIMEOUT");
    const long seconds = text ? std::strtol(text, nullptr, 10) : 0;
    return Clock::duration(std::chrono::seconds(seconds > 0 ? std::min(seconds, 1L << 24) : 120)) /
           pulses_until_lost;
}

double cpu_seconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// The CPUs that this rank may use, each divided among the ranks of the machine that may use it.
/// The ranks of a machine also share its container's quota.
int share_of_cpus() {
    cpu_set_t own;
    CPU_ZERO(&own);
    sched_getaffinity(0, sizeof own, &own);
    std::vector<int> users(CPU_SETSIZE);
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) users[cpu] = CPU_ISSET(cpu, &own) ? 1 : 0;
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    int neighbours = 1;
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    double share = 1e-6;
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu)
        if (CPU_ISSET(cpu, &own)) share += 1.0 / users[cpu];
    if (const auto quota = cpu_quota()) share = std::min(share, std::ceil(*quota) / neighbours);
    return std::max(1, static_cast<int>(share));
}

/// Never blocks on the program or on a peer, so that it keeps its pulse while either is busy.
class Relay {
public:
    explicit Relay(int socket) : socket_(socket) {
        int ranks = 0;
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks);
        for (int peer = 0; peer < ranks; ++peer)
            if ((peer == 0) != (rank_ == 0)) silent_pulses_[peer] = 0;
        deliver(Frame::joined, std::to_string(rank_) + " " + std::to_string(ranks) + " " +
                                   std::to_string(share_of_cpus()));
    }

    /// Returns whether every rank is there to finalise MPI.
    bool carry() {
        // MPI has no descriptor to wait on, and its own waits spin on a core that has work to do.
        Clock::duration pause = 0us;
        while (!over_) {
            const bool readable = await_program(pause);
            const double before = cpu_seconds();
            if (readable) take_from_program();
            const bool received = take_from_peer();
            advance();
            if (readable || received) busy_seconds_ += cpu_seconds() - before;
            pause = readable || received ? 0us : std::min<Clock::duration>(2 * pause + 20us, 500us);
            if (Clock::now() >= next_pulse_) send_pulses();
        }
        const Clock::time_point deadline = Clock::now() + (broken_ ? 200ms : 5s);
        while (!(sending_.empty() && undelivered_.empty()) && Clock::now() < deadline) {
            advance();
            usleep(200);
        }
        if (const char* profile = std::getenv(profile_variable); profile && rank_ == 0)
            std::ofstream(profile, std::ios::app) << "relay\t" << busy_seconds_ << '\n';
        return !broken_;
    }

private:
    struct Sending {
        std::string body;
        MPI_Request request = MPI_REQUEST_NULL;
    };

    bool await_program(Clock::duration pause) const {
        pollfd event{socket_, static_cast<short>(POLLIN | (undelivered_.empty() ? 0 : POLLOUT)), 0};
        const timespec timeout{0, std::chrono::nanoseconds(pause).count()};
        return ppoll(&event, 1, &timeout, nullptr) > 0 && (event.revents & ~POLLOUT) != 0;
    }

    void take_from_program() {
        std::optional<Frame> frame = read_frame(socket_);
        if (frame && frame->peer >= 0) return send(frame->peer, data, std::move(frame->body));
        broken_ = broken_ || !frame;
        over_ = true;
        for (const auto& [peer, silence] : silent_pulses_)
            send(peer, broken_ ? broken_end : clean_end, {});
    }

    bool take_from_peer() {
        int waiting = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
        if (waiting == 0) return false;
        int size = 0;
        MPI_Get_count(&status, MPI_BYTE, &size);
        std::string body(static_cast<std::size_t>(size), '\0');
        const int peer = status.MPI_SOURCE;
        MPI_Recv(body.data(), size, MPI_BYTE, peer, status.MPI_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        if (silent_pulses_.contains(peer)) silent_pulses_[peer] = 0;
        if (status.MPI_TAG == data) deliver(peer, body);
        if (status.MPI_TAG == broken_end) lose(peer, "has gone");
        if (status.MPI_TAG == clean_end) {
            deliver(Frame::finished, {});
            over_ = true;
        }
        return true;
    }

    /// Silence is counted in this relay's own pulses, so a job that was suspended loses no rank.
    void send_pulses() {
        next_pulse_ = Clock::now() + pulse_interval_;
        std::vector<int> lost;
        for (auto& [peer, silence] : silent_pulses_) {
            send(peer, pulse, {});
            if (++silence > pulses_until_lost) lost.push_back(peer);
        }
        for (const int peer : lost) lose(peer, "has stopped answering");
    }

    /// Rank 0's relay stays, to tell the others when its program has wound up.
    void lose(int peer, const std::string& how) {
        silent_pulses_.erase(peer);
        deliver(Frame::lost, "rank " + std::to_string(peer) + " " + how);
        broken_ = true;
        over_ = over_ || rank_ != 0;
    }

    void send(int peer, Tag tag, std::string body) {
        Sending& sending = sending_.emplace_back(Sending{std::move(body)});
        MPI_Isend(sending.body.data(), static_cast<int>(sending.body.size()), MPI_BYTE, peer, tag,
                  MPI_COMM_WORLD, &sending.request);
    }

    void deliver(int peer, std::string_view body) { undelivered_ += encode_frame(peer, body); }

    void advance() {
        std::erase_if(sending_, [](Sending& sending) {
            int done = 0;
            MPI_Test(&sending.request, &done, MPI_STATUS_IGNORE);
            return done != 0;
        });
        if (undelivered_.empty()) return;
        const ssize_t count =
            ::send(socket_, undelivered_.data(), undelivered_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count > 0) undelivered_.erase(0, static_cast<std::size_t>(count));
    }

    const int socket_;
    int rank_ = 0;
    std::map<int, int> silent_pulses_;  ///< By peer: rank 0 has all others, they have rank 0.
    const Clock::duration pulse_interval_ = pulse_interval();
    Clock::time_point next_pulse_ = Clock::now();
    std::list<Sending> sending_;
    std::string undelivered_;
    bool over_ = false;
    bool broken_ = false;
    double busy_seconds_ = 0;
};

}  // namespace
}  // namespace coevo::cluster

int main(int argc, char** argv) {
    if (argc != 3 || std::string_view(argv[1]) != "--socket") {
        std::fputs("coevo-jit starts this program itself; use: mpirun coevo-jit run ...\n", stderr);
        return 2;
    }
    const auto socket = static_cast<int>(std::strtol(argv[2], nullptr, 10));
    // A batch system signals every process of a job; the program decides how the job ends.
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) std::signal(signal, SIG_IGN);

    // While it waits inside MPI, the relay cannot see its socket close.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    MPI_Init(nullptr, nullptr);
    coevo::cluster::Relay relay(socket);
    prctl(PR_SET_PDEATHSIG, 0);
    if (!relay.carry()) _exit(1);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    MPI_Finalize();
    _exit(0);
}
