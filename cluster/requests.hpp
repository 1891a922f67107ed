#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "engine/local_evaluator.hpp"
#include "env/user/folder.hpp"

// What rank 0 asks of a rank, and what comes back. Everything travels: no file is shared.
namespace coevo::cluster {

struct Setup {
    std::string problem;
    std::vector<user::ProblemFile> files;  ///< A user's problem; empty for a built-in one.
    int jobs = 0;
    bool no_tools = false;

    auto fields() { return std::tie(problem, files, jobs, no_tools); }
};

struct SentOperator {
    int component = 0;
    std::string source;
    std::string object;  ///< Compiled elsewhere for this rank's CPU; sent only once.

    auto fields() { return std::tie(component, source, object); }
};

/// A rank keeps instances on numbered places, which rank 0 assigns.
struct SentInstance {
    int place = 0;
    std::string file;  ///< Empty when the place already holds the instance.
    std::string text;

    auto fields() { return std::tie(place, file, text); }
};

struct Request {
    enum class Work { set_up, validate, compile, run, cancel };

    std::uint64_t number = 0;  ///< To cancel: that of an earlier request. It gets no response.
    Work work = Work::run;
    Setup setup;
    std::vector<SentOperator> operators;
    SentInstance instance;
    Solution start;
    std::uint64_t seed = 0;
    Budget budget;
    Switches switches;
    std::vector<Values> values;  ///< One for each of `operators`, or none.
    Origin origin = Origin::user;

    auto fields() {
        return std::tie(number, work, setup, operators, instance, start, seed, budget, switches,
                        values, origin);
    }
};

struct SentVerdict {
    std::string stage;  ///< Empty for a valid operator.
    std::string message;
    std::string fingerprint;
    double compile_ms = 0;
    bool repeatable = true;

    auto fields() { return std::tie(stage, message, fingerprint, compile_ms, repeatable); }
};

struct SentResult {
    Solution solution;
    std::optional<double> objective;
    std::optional<int> faulty_component;  ///< Set exactly when there is a fault.
    std::string fault;
    bool repeatable = true;
    TrajectoryCounters counters;
    double cpu_seconds = 0;
    double operator_seconds = 0;

    auto fields() {
        return std::tie(solution, objective, faulty_component, fault, repeatable, counters,
                        cpu_seconds, operator_seconds);
    }
};

struct Response {
    enum class Failure { none, input, outside, interrupted };

    std::uint64_t number = 0;  ///< The request's.
    Failure failure = Failure::none;
    std::string error;
    double seconds = 0;  ///< What the rank spent on the order.
    int slots = 0;       ///< After set_up.
    std::string cpu;     ///< After set_up: ranks with the same one can run each other's objects.
    std::string object;  ///< After validate and compile; empty for a rejected operator.
    SentVerdict verdict;
    SentResult result;

    auto fields() {
        return std::tie(number, failure, error, seconds, slots, cpu, object, verdict, result);
    }
};

/// What Response::cpu is on this machine.
std::string cpu_identity();

/// Takes over the objects that a request brings.
void adopt_objects(engine::LocalEvaluator& evaluator, const Request& request);

/// Validates, compiles or runs. `instance` is that of a `run`, else null.
Response carry_out(engine::LocalEvaluator& evaluator, const Request& request,
                   const InstancePtr& instance, const StopToken& stop);

/// Times `work` and turns its exception into a failure.
Response attempt(std::uint64_t number, const std::function<Response()>& work);

/// Throws what a failed response's work threw on `rank`.
void rethrow_failure(const Response& response, int rank);

Verdict verdict_of(const Response& response);
TrajectoryResult result_of(Response response);

}  // namespace coevo::cluster
