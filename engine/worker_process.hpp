#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <string>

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

    /// Throws Interrupted without waiting for the compiler.
    CompileReply compile(const CompileRequest& request);

    /// Sends an encoded request of a kind that starts a child.
    /// Calls `should_stop` every few milliseconds until the child ends or it returns true.
    RunReply run(Kind kind, const std::string& request, const std::function<bool()>& should_stop);

    /// That of the running or the last child.
    Record& record() { return record_; }

private:
    void start();
    void end();
    std::string ask(Kind kind, const std::string& body, const std::function<bool()>& should_stop);
    std::optional<Message> await_reply(const std::function<bool()>& should_stop);

    std::filesystem::path program_;
    sandbox::SharedMemory memory_;
    Record record_{memory_.bytes()};
    pid_t pid_ = 0;
    sandbox::Descriptor socket_;
    sandbox::Descriptor lifeline_;
};

}  // namespace coevo::engine
