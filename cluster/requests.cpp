#include "cluster/requests.hpp"

#include "base/digest.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"
#include "jit/job.hpp"

namespace coevo::cluster {
namespace {

SentVerdict to_send(const Verdict& verdict) {
    if (const auto* rejection = std::get_if<Rejection>(&verdict))
        return {.stage = rejection->stage,
                .message = rejection->message,
                .repeatable = rejection->repeatable};
    const auto& valid = std::get<ValidOperator>(verdict);
    return {"", "", valid.fingerprint, valid.compile_ms};
}

SentResult to_send(TrajectoryResult result) {
    SentResult sent{.solution = std::move(result.solution),
                    .objective = result.objective,
                    .counters = result.counters,
                    .cpu_seconds = result.cpu_seconds,
                    .operator_seconds = result.operator_seconds};
    if (result.fault) {
        sent.faulty_component = result.fault->component;
        sent.fault = result.fault->message;
        sent.repeatable = result.fault->repeatable;
    }
    return sent;
}

}  // namespace

std::string cpu_identity() {
    const jit::Target target = jit::resolve_target("native");
    return digest(target.cpu + " " + target.features);
}

void adopt_objects(engine::LocalEvaluator& evaluator, const Request& request) {
    for (const SentOperator& sent : request.operators)
        if (!sent.object.empty()) evaluator.adopt(sent.component, sent.source, sent.object);
}

Response carry_out(engine::LocalEvaluator& evaluator, const Request& request,
                   const InstancePtr& instance, const StopToken& stop) {
    Response response;
    if (request.work == Request::Work::run) {
        Team team;
        for (const SentOperator& sent : request.operators) team.push_back(sent.source);
        response.result =
            to_send(evaluator.run({instance, team, request.start, request.seed, request.budget,
                                   request.switches, request.values, stop}));
        return response;
    }
    const SentOperator& sent = request.operators.at(0);
    if (request.work == Request::Work::validate)
        response.verdict = to_send(evaluator.validate(
            {sent.component, sent.source, request.origin, request.values.at(0), stop}));
    if (response.verdict.stage.empty())
        response.object = evaluator.object(sent.component, sent.source, stop);
    return response;
}

Response attempt(std::uint64_t number, const std::function<Response()>& work) {
    const Stopwatch working;
    Response response;
    try {
        response = work();
    } catch (const Interrupted& error) {
        response = {.failure = Response::Failure::interrupted, .error = error.what()};
    } catch (const InputError& error) {
        response = {.failure = Response::Failure::input, .error = error.what()};
    } catch (const std::exception& error) {
        response = {.failure = Response::Failure::outside, .error = explain(error)};
    }
    response.number = number;
    response.seconds = working.seconds();
    return response;
}

void rethrow_failure(const Response& response, int rank) {
    switch (response.failure) {
        case Response::Failure::none:
            return;
        case Response::Failure::interrupted:
            throw Interrupted(response.error);
        case Response::Failure::input:
            throw InputError(response.error);
        case Response::Failure::outside:
            throw OutsideError("rank " + std::to_string(rank) + ": " + response.error);
    }
}

Verdict verdict_of(const Response& response) {
    const SentVerdict& sent = response.verdict;
    if (!sent.stage.empty()) return Rejection{sent.stage, sent.message, sent.repeatable};
    return ValidOperator{sent.fingerprint, sent.compile_ms};
}

TrajectoryResult result_of(Response response) {
    SentResult& sent = response.result;
    std::optional<Fault> fault;
    if (sent.faulty_component) fault = Fault{*sent.faulty_component, sent.fault, sent.repeatable};
    return {std::move(sent.solution), sent.objective,       fault, sent.counters,
            sent.cpu_seconds,         sent.operator_seconds};
}

}  // namespace coevo::cluster
