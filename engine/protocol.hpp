#pragma once

#include <array>
#include <csignal>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "core/evaluator.hpp"
#include "sandbox/child.hpp"

// What the program asks of a worker, and what comes back.
namespace coevo::engine {

constexpr const char* worker_argument = "--serve-as-worker";

// The descriptors that a worker is started with.
constexpr int worker_socket = 3;
constexpr int worker_record = 4;    ///< The shared memory of a Record.
constexpr int worker_lifeline = 5;  ///< A pipe that only the program holds open.

/// Makes a worker give up the compilation that it is waiting for.
constexpr int worker_interrupt = SIGUSR1;

enum class Kind {
    compile,  ///< CompileRequest, answered by a CompileReply.
    run,      ///< RunRequest, answered by a RunReply.
    time,     ///< TimingRequest, answered by a RunReply; the Record holds a Timing.
    sample,   ///< RunRequest, answered by a RunReply; the Record holds a vector of StackSample.
    profile,  ///< RunRequest, answered by a RunReply; the Record holds the books of its work.
    judge,    ///< JudgeRequest, answered by a JudgeReply.
    probe,    ///< Answered by the RunReply of a child that makes a harmless, forbidden call.
    stop,     ///< Ends the child that is running, if any. It has no answer of its own.
    reply,
    input_error,  ///< In place of a reply: the text of an InputError.
    outside_error,
    machine_failure,
};

struct Message {
    Kind kind = Kind::stop;
    std::string body;
};

/// False when the other side is gone.
bool send_message(int socket, Kind kind, std::string_view body);
/// Blocks; none when the other side is gone.
std::optional<Message> receive_message(int socket);

struct Signature {
    std::string name, function, result, parameters;

    auto fields() { return std::tie(name, function, result, parameters); }
};

/// As in jit::Options.
struct Build {
    bool checked = false;
    bool no_tools = false;
    bool line_tables = false;
    bool values = true;
    bool small_data = false;
    bool profile = false;

    auto operator<=>(const Build&) const = default;
};

/// On the compiler's CPU time. Only what is being validated for the first time gets the strict one.
enum class TimeLimit { generous, strict };

struct CompileRequest {
    static constexpr int driver = -1;

    std::string problem, header, scope, folder;
    std::vector<Signature> components;
    int component = 0;  ///< Or `driver`.
    std::string source;
    Build build;
    TimeLimit time_limit = TimeLimit::generous;
    std::string cpu = "native";

    auto fields() {
        return std::tie(problem, header, scope, folder, components, component, source, build,
                        time_limit, cpu);
    }
};

struct CompileReply {
    std::string stage;  ///< Empty when the source compiled.
    std::string message;
    std::string object;
    std::string fingerprint;
    double compile_ms = 0;
    bool repeatable = true;

    auto fields() { return std::tie(stage, message, object, fingerprint, compile_ms, repeatable); }
};

struct RunRequest {
    std::string problem;
    std::string driver;  ///< The object of a user's problem; empty for a built-in one.
    std::vector<std::string> operators;
    std::string instance;
    std::string start;
    std::uint64_t seed = 0;
    Budget budget;
    Switches switches;
    std::vector<Values> values;
    sandbox::Limits limits;
    std::vector<double> meetings;  ///< Exchange::points(); empty for a search on its own.

    auto fields() {
        return std::tie(problem, driver, operators, instance, start, seed, budget, switches, values,
                        limits, meetings);
    }
};

/// Iterations of a trajectory, which count from 1.
struct Window {
    std::int64_t first = 1;
    std::int64_t length = 1;

    bool holds(std::int64_t iteration) const {
        return iteration >= first && iteration < first + length;
    }
};

/// As a subject: whole iterations, with the evaluator's work between the calls.
constexpr int whole_team = -1;

struct TimingRequest {
    RunRequest run;
    Window window;
    int subject = whole_team;  ///< Or the component whose calls are timed.

    auto fields() { return std::tie(run, window, subject); }
};

/// Totals over a window.
struct Timing {
    double real_seconds = 0;
    double cpu_seconds = 0;
    double work = 0;
    double moves = 0;
    double improving = 0;
    double gain = 0;
};

/// Where an operator was at one moment.
struct StackSample {
    std::int64_t iteration = 0;
    int component = 0;
    int depth = 0;
    /// Its frames as offsets from the operator's symbol, innermost first.
    std::array<std::int32_t, 12> offsets{};
};

struct RunReply : sandbox::ChildResult {
    auto fields() { return std::tie(ending, detail, output, cpu_seconds); }
};

}  // namespace coevo::engine
