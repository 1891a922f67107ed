#include "engine/user/judge_server.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <new>

#include "engine/protocol.hpp"
#include "engine/wire.hpp"
#include "env/user/sources.hpp"
#include "jit/linked_object.hpp"
#include "sandbox/channel.hpp"

namespace coevo::engine {
namespace {

using sandbox::Descriptor;
using sandbox::Ending;

constexpr std::size_t channel_bytes = std::size_t{512} << 20;

/// A message of one byte that carries a descriptor.
struct Parcel {
    char byte = 0;
    iovec data{&byte, 1};
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> rights{};
    msghdr header{.msg_iov = &data,
                  .msg_iovlen = 1,
                  .msg_control = rights.data(),
                  .msg_controllen = rights.size()};
};

Descriptor receive_socket(int control) {
    Parcel parcel;
    int socket = -1;
    if (TEMP_FAILURE_RETRY(recvmsg(control, &parcel.header, 0)) > 0)
        if (const cmsghdr* rights = CMSG_FIRSTHDR(&parcel.header))
            std::memcpy(&socket, CMSG_DATA(rights), sizeof socket);
    return Descriptor(socket);
}

std::string last_line(std::string output) {
    output.erase(output.find_last_not_of(" \n") + 1);
    return output.substr(output.rfind('\n') + 1);
}

std::string cause_of_abort(const std::string& output) {
    const std::string line = last_line(output);
    const std::size_t condition = line.rfind("Assertion ");
    if (line.find("/c++/") != std::string::npos && condition != std::string::npos)
        return "used an index or argument that is out of range (" + line.substr(condition) + ")";
    if (condition != std::string::npos) return "aborted (" + line.substr(condition) + ")";
    return "aborted";
}

std::string cause_of(const sandbox::Outcome& outcome, const sandbox::Limits& limits) {
    switch (outcome.ending) {
        case Ending::returned:
            return "gave a result that is too large";
        case Ending::exited:
            return "called exit";
        case Ending::aborted:
            return cause_of_abort(outcome.output);
        case Ending::stack_overflow:
            return "overflowed the stack";
        case Ending::cpu_limit:
            return "did not end within " + std::to_string(limits.cpu_seconds) + " seconds";
        case Ending::output_limit:
            return "printed too much";
        case Ending::forbidden_call:
            return "made the system call " + outcome.detail +
                   " (a problem's code has no files or threads; put its data in the instance)";
        default:
            return "crashed (" + outcome.detail + ")";
    }
}

SentAnswer answer(const jit::LinkedObject& judge, const user::Question& question, int socket) {
    const auto entry = reinterpret_cast<user::JudgeEntry>(judge.find(user::judge_symbol));
    // The child works on an Answer in shared memory, whose stage outlives a crash.
    const sandbox::SharedMemory memory(channel_bytes);
    auto* shared = new (memory.bytes().data()) user::Answer;
    sandbox::Channel channel(memory.bytes().subspan(sizeof(user::Answer)));
    const auto ask = [&] {
        judge.initialise();
        entry(question, *shared);
        channel.publish(wire::encode(
            SentAnswer{shared->status, shared->stage, std::move(shared->text), shared->value}));
    };
    const sandbox::Limits limits{
        .cpu_seconds = 10 + question.size / 1000 + static_cast<int>(question.instance.size() >> 14),
        .memory_bytes = std::size_t{4} << 30};

    const sandbox::Outcome outcome =
        sandbox::run({.confined = ask, .limits = limits, .stop_on = socket});
    if (outcome.ending == Ending::killed || outcome.ending == Ending::stopped)
        throw OutsideError("the problem's scorer was killed; is the machine out of memory?");
    if (const auto bytes = channel.latest(); bytes && outcome.ending == Ending::returned)
        return wire::decode<SentAnswer>(*bytes);
    const user::Stage stage = shared->stage;
    return {user::Status::mistake, std::clamp(stage, user::Stage::generate, user::Stage::plot),
            cause_of(outcome, limits)};
}

struct LinkedJudge {
    std::optional<jit::LinkedObject> object;
    std::string error;
};

Message reply_to(const Message& request, const LinkedJudge& judge, int socket) {
    if (!judge.object) return {Kind::input_error, judge.error};
    try {
        const auto question = wire::decode<SentQuestion>(request.body);
        return {Kind::reply, wire::encode(answer(*judge.object, question, socket))};
    } catch (const sandbox::Unavailable& error) {
        return {Kind::outside_error, std::string("the sandbox is unavailable: ") + error.what()};
    } catch (const std::exception& error) {
        return {Kind::outside_error, error.what()};
    }
}

[[noreturn]] void serve(int socket, const LinkedJudge& judge) {
    std::signal(SIGCHLD, SIG_DFL);
    while (const std::optional<Message> request = receive_message(socket)) {
        const Message reply = reply_to(*request, judge, socket);
        if (!send_message(socket, reply.kind, reply.body)) break;
    }
    _exit(0);
}

/// Keeps nothing of the program's open but `control`, and returns its new number.
int detach(int control) {
    constexpr int kept = 3;
    dup2(control, kept);
    closefrom(kept + 1);
    const Descriptor null(open("/dev/null", O_RDWR));
    for (int standard = 0; standard < kept; ++standard) dup2(null.get(), standard);
    prctl(PR_SET_NAME, "coevo-judge");
    // An interrupted command still scores its last solution.
    for (const int signal : {SIGINT, SIGTERM, SIGCHLD}) std::signal(signal, SIG_IGN);
    return kept;
}

}  // namespace

void provide_judges(int control, const std::string& object) noexcept {
    control = detach(control);
    LinkedJudge judge;
    try {
        judge.object.emplace(object);
    } catch (const std::exception& error) {
        judge.error =
            std::string("problem.hpp uses something that it does not define: ") + error.what();
    }
    while (true) {
        const Descriptor socket = receive_socket(control);
        if (socket.get() < 0) break;
        if (fork() != 0) continue;
        close(control);
        serve(socket.get(), judge);
    }
    TEMP_FAILURE_RETRY(wait(nullptr));  // With SIGCHLD ignored, this waits for all children.
    _exit(0);
}

bool request_judge(int control, int socket) {
    Parcel parcel;
    cmsghdr* rights = CMSG_FIRSTHDR(&parcel.header);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(sizeof socket);
    std::memcpy(CMSG_DATA(rights), &socket, sizeof socket);
    return TEMP_FAILURE_RETRY(sendmsg(control, &parcel.header, MSG_NOSIGNAL)) > 0;
}

}  // namespace coevo::engine
