#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "base/child_process.hpp"
#include "engine/protocol.hpp"
#include "engine/record.hpp"
#include "sandbox/channel.hpp"

namespace coevo::engine {

/// The program's handle on one worker: the same binary, executed again with a clean environment
/// and no descriptors but its own. One thread at a time. A worker that died is started again.
class WorkerProcess {
public:
    explicit WorkerProcess(std::filesystem::path program);
    ~WorkerProcess();
    WorkerProcess(const WorkerProcess&) = delete;
    WorkerProcess& operator=(const WorkerProcess&) = delete;

    // These two try again when the machine fails, and throw Interrupted soon after a stop.
    CompileReply compile(const CompileRequest& request, const StopToken& stop);
    /// Sends an encoded request of a kind that a RunReply answers.
    RunReply run(Kind kind, const std::string& request, const StopToken& stop);

    /// One try at any request, for retry(): it throws MachineFailure. `should_stop` is called every
    /// `period_ms` until the reply comes or it returns true, which stops the worker's child.
    std::string ask_once(Kind kind, const std::string& body,
                         const std::function<bool()>& should_stop, int period_ms = 5);

    /// That of the running or the last child.
    Record& record() { return record_; }

private:
    void start();
    ChildExit end();
    std::string ask(Kind kind, const std::string& body, const StopToken& stop);
    std::optional<Message> await_reply(const std::function<bool()>& should_stop, int period_ms);

    std::filesystem::path program_;
    sandbox::SharedMemory memory_;
    Record record_{memory_.bytes()};
    std::optional<ChildProcess> process_;
    Descriptor socket_;
    Descriptor lifeline_;
};

}  // namespace coevo::engine
