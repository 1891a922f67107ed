#include "engine/worker.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "base/codec.hpp"
#include "base/files.hpp"
#include "base/machine_failure.hpp"
#include "engine/linked_team.hpp"
#include "engine/meetings.hpp"
#include "engine/profiling.hpp"
#include "engine/sampling.hpp"
#include "engine/timing.hpp"
#include "engine/user/judge.hpp"
#include "jit/compiler.hpp"

namespace coevo::engine {
namespace {

jit::Compiled compile(jit::Compiler& compiler, const CompileRequest& request) {
    const jit::Options options{.checked = request.build.checked,
                               .no_tools = request.build.no_tools,
                               .cpu = request.cpu,
                               .line_tables = request.build.line_tables,
                               .values = request.build.values,
                               .small_data = request.build.small_data,
                               .patient = request.time_limit == TimeLimit::generous,
                               .profile = request.build.profile};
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
        return {.stage = rejection->stage,
                .message = rejection->message,
                .repeatable = rejection->repeatable};
    auto& object = std::get<jit::Object>(compiled);
    return {"", "", std::move(object.bytes), object.fingerprint, object.compile_ms};
}

/// Does what one request asks.
class Service {
public:
    explicit Service(const StopToken& stop) : compiler_({resource_dir(), cache_dir()}, stop) {}

    Message answer(Message request);

private:
    std::string reply(Message request) {
        if (request.kind == Kind::judge)
            return codec::encode(judge_.answer(codec::decode<JudgeRequest>(request.body)));
        if (request.kind != Kind::compile) return codec::encode(start_child(std::move(request)));
        return codec::encode(
            reply_to(compile(compiler_, codec::decode<CompileRequest>(request.body))));
    }

    RunReply start_child(Message request) {
        if (request.kind == Kind::probe)
            return {sandbox::run({.confined = [] { syscall(SYS_getuid); }})};
        if (request.kind == Kind::time)
            return time_confined(codec::decode<TimingRequest>(request.body), links_, record_);
        const auto run = codec::decode<RunRequest>(std::exchange(request.body, {}));
        if (request.kind == Kind::sample) return sample_confined(run, links_, record_);
        if (request.kind == Kind::profile) return profile_confined(run, links_, record_);
        RecordingHost host(record_);
        const auto search = [&](const LinkedTeam& team) {
            RecordedPeers peers(record_, run);
            if (!run.meetings.empty()) search_among(&peers);
            team.run(team.call(), host);
        };
        return run_in_child(run, links_, host, search);
    }

    sandbox::SharedMemory memory_{Descriptor(worker_record)};
    Record record_{memory_.bytes()};
    jit::Compiler compiler_;
    LinkCache links_;
    Judge judge_;
};

Message Service::answer(Message request) {
    try {
        return {Kind::reply, reply(std::move(request))};
    } catch (const InputError& error) {
        return {Kind::input_error, error.what()};
    } catch (const MachineFailure& error) {
        return {Kind::machine_failure, error.what()};
    } catch (const std::bad_alloc& error) {
        return {Kind::machine_failure, explain(error)};
    } catch (const Interrupted&) {
        // The program no longer listens, unless the signal was not the program's.
        return {Kind::machine_failure, describe_kill("a worker process", worker_interrupt)};
    } catch (const std::exception& error) {
        return {Kind::outside_error, error.what()};
    }
}

/// Has the kernel kill this process group when the program's end of the lifeline closes. Unlike a
/// parent-death signal, this does not depend on which of the program's threads started the worker.
void die_with_program() {
    require(fcntl(worker_lifeline, F_SETOWN, -getpid()), "fcntl(F_SETOWN)");
    require(fcntl(worker_lifeline, F_SETSIG, SIGKILL), "fcntl(F_SETSIG)");
    require(fcntl(worker_lifeline, F_SETFL, O_ASYNC), "fcntl(F_SETFL)");
}

void serve() {
    die_with_program();
    prctl(PR_SET_NAME, "coevo-worker");
    // A batch system signals every process of a job; the program decides how workers end.
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ})
        std::signal(signal, SIG_IGN);
    static const StopSource stop;
    std::signal(worker_interrupt, [](int) { stop.request(); });
    Service service(stop.token());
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
        std::fprintf(stderr, "coevo-jit worker: %s\n", explain(error).c_str());
        _exit(3);
    }
    _exit(0);
}

}  // namespace coevo::engine
