#include "engine/user/judge_pool.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <cstdio>

#include "base/interrupt.hpp"
#include "engine/local_evaluator.hpp"
#include "engine/protocol.hpp"
#include "engine/user/judge_server.hpp"
#include "engine/wire.hpp"

namespace coevo::engine {
namespace {

using sandbox::Descriptor;

constexpr const char* gone = "the process that runs the problem's scorer has died";

std::pair<Descriptor, Descriptor> socket_pair() {
    std::array<int, 2> ends{};
    sandbox::require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// An interrupt ends only a long wait, since an interrupted search still has a solution to score.
Message await_reply(int socket) {
    constexpr int patient_polls = 20;
    pollfd event{socket, POLLIN, 0};
    for (int polls = 0; poll(&event, 1, 100) <= 0; ++polls)
        if (polls >= patient_polls) throw_if_interrupted();
    std::optional<Message> reply = receive_message(socket);
    if (!reply) throw OutsideError(gone);
    return std::move(*reply);
}

}  // namespace

JudgePool::JudgePool(const std::string& object) : vacancies_(default_jobs()) {
    auto [ours, theirs] = socket_pair();
    std::fflush(nullptr);
    provider_ = sandbox::require(fork(), "fork");
    if (provider_ == 0) provide_judges(theirs.get(), object);
    control_ = std::move(ours);
}

JudgePool::~JudgePool() {
    idle_.clear();
    shutdown(control_.get(), SHUT_RDWR);
    TEMP_FAILURE_RETRY(waitpid(provider_, nullptr, 0));
}

Descriptor JudgePool::take_server() {
    std::unique_lock lock(mutex_);
    vacated_.wait(lock, [&] { return vacancies_ > 0; });
    if (idle_.empty()) {
        auto [ours, theirs] = socket_pair();
        // If the request fails, so does the first question.
        request_judge(control_.get(), theirs.get());
        idle_.push_back(std::move(ours));
    }
    --vacancies_;
    Descriptor server = std::move(idle_.back());
    idle_.pop_back();
    return server;
}

void JudgePool::give_back(Descriptor server) {
    const std::lock_guard lock(mutex_);
    if (server.get() >= 0) idle_.push_back(std::move(server));
    ++vacancies_;
    vacated_.notify_one();
}

user::Answer JudgePool::ask(const user::Question& question) {
    Descriptor server = take_server();
    Message reply;
    try {
        if (!send_message(server.get(), Kind::run, wire::encode(SentQuestion{question})))
            throw OutsideError(gone);
        reply = await_reply(server.get());
    } catch (...) {
        give_back(Descriptor());
        throw;
    }
    give_back(std::move(server));
    if (reply.kind == Kind::input_error) throw InputError(reply.body);
    if (reply.kind != Kind::reply) throw OutsideError(reply.body);
    auto answer = wire::decode<SentAnswer>(reply.body);
    return {answer.status, answer.stage, std::move(answer.text), answer.value};
}

}  // namespace coevo::engine
