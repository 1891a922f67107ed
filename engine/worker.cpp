#include "engine/worker.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "base/files.hpp"
#include "base/interrupt.hpp"
#include "engine/linked_team.hpp"
#include "engine/sampling.hpp"
#include "engine/timing.hpp"
#include "engine/wire.hpp"
#include "jit/compiler.hpp"

namespace coevo::engine {
namespace {

jit::Compiled compile(jit::Compiler& compiler, const CompileRequest& request) {
    const jit::Options options{.checked = request.build.checked,
                               .no_tools = request.build.no_tools,
                               .line_tables = request.build.line_tables,
                               .values = request.build.values};
    if (request.component == CompileRequest::driver)
        return compiler.compile_unit({"driver.cpp",
                                      request.source,
                                      std::filesystem::path(request.header).parent_path(),
                                      {"coevo_trajectory"}},
                                     options);
    ProblemSpec spec;
    spec.name = request.problem;
    spec.header = request.header;
    spec.scope = request.scope;
    spec.folder = request.folder;
    for (const auto& [name, function, result, parameters] : request.components)
        spec.components.push_back({name, function, result, parameters});
    return compiler.compile_operator(spec, request.component, request.source, options);
}

CompileReply reply_to(jit::Compiled compiled) {
    if (const auto* rejection = std::get_if<Rejection>(&compiled))
        return {rejection->stage, rejection->message};
    auto& object = std::get<jit::Object>(compiled);
    return {"", "", std::move(object.bytes), object.fingerprint, object.compile_ms};
}

/// Does what one request asks.
class Service {
public:
    Message answer(Message request);

private:
    std::string reply(Message request) {
        if (request.kind != Kind::compile) return wire::encode(start_child(std::move(request)));
        return wire::encode(
            reply_to(compile(compiler_, wire::decode<CompileRequest>(request.body))));
    }

    RunReply start_child(Message request) {
        if (request.kind == Kind::probe)
            return {sandbox::run({.confined = [] { syscall(SYS_getuid); }})};
        if (request.kind == Kind::time)
            return time_confined(wire::decode<TimingRequest>(request.body), links_, record_);
        const auto run = wire::decode<RunRequest>(std::exchange(request.body, {}));
        if (request.kind == Kind::sample) return sample_confined(run, links_, record_);
        RecordingHost host(record_);
        return run_in_child(run, links_, host,
                            [&](const LinkedTeam& team) { team.run(team.call(), host); });
    }

    sandbox::SharedMemory memory_{sandbox::Descriptor(worker_record)};
    Record record_{memory_.bytes()};
    jit::Compiler compiler_{{resource_dir(), cache_dir()}};
    LinkCache links_;
};

Message Service::answer(Message request) {
    try {
        return {Kind::reply, reply(std::move(request))};
    } catch (const InputError& error) {
        return {Kind::input_error, error.what()};
    } catch (const sandbox::Unavailable& error) {
        return {Kind::outside_error,
                std::string("the sandbox is unavailable, and operators never run without it: ") +
                    error.what()};
    } catch (const std::exception& error) {
        return {Kind::outside_error, error.what()};
    }
}

/// Has the kernel kill this process group when the program's end of the lifeline closes. Unlike a
/// parent-death signal, this does not depend on which of the program's threads started the worker.
void die_with_program() {
    sandbox::require(fcntl(worker_lifeline, F_SETOWN, -getpid()), "fcntl(F_SETOWN)");
    sandbox::require(fcntl(worker_lifeline, F_SETSIG, SIGKILL), "fcntl(F_SETSIG)");
    sandbox::require(fcntl(worker_lifeline, F_SETFL, O_ASYNC), "fcntl(F_SETFL)");
}

void serve() {
    die_with_program();
    prctl(PR_SET_NAME, "coevo-worker");
    // A batch system signals every process of a job; the program decides how workers end.
    for (const int signal : {SIGINT, SIGTERM, SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
    std::signal(worker_interrupt, [](int) { set_interrupt(true); });
    Service service;
    while (std::optional<Message> request = receive_message(worker_socket)) {
        if (request->kind == Kind::stop) continue;
        const Message reply = service.answer(std::move(*request));
        if (!send_message(worker_socket, reply.kind, reply.body)) return;
    }
}

}  // namespace

void serve_if_worker(int argc, char** argv) {
    if (argc != 2 || std::string_view(argv[1]) != worker_argument) return;
    try {
        serve();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "coevo-jit worker: %s\n", error.what());
        _exit(3);
    }
    _exit(0);
}

}  // namespace coevo::engine
