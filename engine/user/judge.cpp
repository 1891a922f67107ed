#include "engine/user/judge.hpp"

#include <algorithm>
#include <new>

#include "base/codec.hpp"
#include "base/machine_failure.hpp"
#include "engine/protocol.hpp"
#include "env/user/sources.hpp"
#include "sandbox/channel.hpp"

namespace coevo::engine {
namespace {

using sandbox::Ending;

constexpr std::size_t channel_bytes = std::size_t{512} << 20;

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

std::string cause_of(const sandbox::ChildResult& result, const sandbox::Limits& limits) {
    switch (result.ending) {
        case Ending::returned:
            return "gave a result that is too large";
        case Ending::exited:
            return "called exit";
        case Ending::aborted:
            return cause_of_abort(result.output);
        case Ending::stack_overflow:
            return "overflowed the stack";
        case Ending::cpu_limit:
            return "did not end within " + std::to_string(limits.cpu_seconds) + " seconds";
        case Ending::output_limit:
            return "printed too much";
        case Ending::forbidden_call:
            return "made the system call " + result.detail +
                   " (a problem's code has no files or threads; put its data in the instance)";
        default:
            return "crashed (" + result.detail + ")";
    }
}

jit::LinkedObject link(std::string_view object) try {
    return jit::LinkedObject(object);
} catch (const MachineFailure&) {
    throw;
} catch (const OutsideError& error) {
    throw InputError(std::string("problem.hpp uses something that it does not define: ") +
                     error.what());
}

}  // namespace

JudgeReply Judge::answer(const JudgeRequest& request) {
    if (!linked_) linked_.emplace(link(request.object));
    const auto entry = reinterpret_cast<user::JudgeEntry>(linked_->find(user::judge_symbol));
    // The child works on an Answer in shared memory, whose stage outlives a crash.
    const sandbox::SharedMemory memory(channel_bytes);
    auto* shared = new (memory.bytes().data()) user::Answer;
    sandbox::Channel channel(memory.bytes().subspan(sizeof(user::Answer)));
    const auto ask = [&] {
        linked_->initialise();
        entry(request, *shared);
        channel.publish(codec::encode(
            JudgeReply{shared->status, shared->stage, std::move(shared->text), shared->value}));
    };
    const sandbox::Limits limits{
        .cpu_seconds = 10 + request.size / 1000 + static_cast<int>(request.instance.size() >> 14),
        .memory_bytes = std::size_t{4} << 30};

    const sandbox::ChildResult result =
        sandbox::run({.confined = ask, .limits = limits, .stop_on = worker_socket});
    if (const auto bytes = channel.latest(); bytes && result.ending == Ending::returned)
        return codec::decode<JudgeReply>(*bytes);
    const user::Stage stage = shared->stage;
    return {user::Status::mistake, std::clamp(stage, user::Stage::generate, user::Stage::plot),
            cause_of(result, limits)};
}

}  // namespace coevo::engine
