#include "cluster/orders.hpp"

#include <chrono>

#include "base/errors.hpp"
#include "jit/cache.hpp"
#include "jit/job.hpp"

namespace coevo::cluster {
namespace {

SentVerdict to_send(const Verdict& verdict) {
    if (const auto* rejection = std::get_if<Rejection>(&verdict))
        return {rejection->stage, rejection->message};
    const auto& valid = std::get<ValidOperator>(verdict);
    return {"", "", valid.fingerprint, valid.compile_ms};
}

SentResult to_send(TrajectoryResult result) {
    SentResult sent{.solution = std::move(result.solution),
                    .objective = result.objective,
                    .counters = result.counters,
                    .cpu_seconds = result.cpu_seconds};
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
    return jit::digest(target.cpu + " " + target.features);
}

void adopt_objects(engine::LocalEvaluator& evaluator, const Order& order) {
    for (const SentOperator& sent : order.operators)
        if (!sent.object.empty()) evaluator.adopt(sent.component, sent.source, sent.object);
}

Delivery carry_out(engine::LocalEvaluator& evaluator, const Order& order,
                   const InstancePtr& instance) {
    Delivery delivery;
    if (order.work == Order::Work::run) {
        Team team;
        for (const SentOperator& sent : order.operators) team.push_back(sent.source);
        delivery.result = to_send(evaluator.run(
            {instance, team, order.start, order.seed, order.budget, order.switches, order.values}));
        return delivery;
    }
    const SentOperator& sent = order.operators.at(0);
    if (order.work == Order::Work::validate)
        delivery.verdict = to_send(
            evaluator.validate({sent.component, sent.source, order.origin, order.values.at(0)}));
    if (delivery.verdict.stage.empty())
        delivery.object = evaluator.object(sent.component, sent.source);
    return delivery;
}

Delivery attempt(std::uint64_t number, const std::function<Delivery()>& work) {
    const auto began = std::chrono::steady_clock::now();
    Delivery delivery;
    try {
        delivery = work();
    } catch (const Interrupted& error) {
        delivery = {.failure = Delivery::Failure::interrupted, .error = error.what()};
    } catch (const InputError& error) {
        delivery = {.failure = Delivery::Failure::input, .error = error.what()};
    } catch (const std::exception& error) {
        delivery = {.failure = Delivery::Failure::outside, .error = error.what()};
    }
    delivery.number = number;
    delivery.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return delivery;
}

void rethrow_failure(const Delivery& delivery, int rank) {
    switch (delivery.failure) {
        case Delivery::Failure::none:
            return;
        case Delivery::Failure::interrupted:
            throw Interrupted(delivery.error);
        case Delivery::Failure::input:
            throw InputError(delivery.error);
        case Delivery::Failure::outside:
            throw OutsideError("rank " + std::to_string(rank) + ": " + delivery.error);
    }
}

Verdict verdict_of(const Delivery& delivery) {
    const SentVerdict& sent = delivery.verdict;
    if (!sent.stage.empty()) return Rejection{sent.stage, sent.message};
    return ValidOperator{sent.fingerprint, sent.compile_ms};
}

TrajectoryResult result_of(Delivery delivery) {
    SentResult& sent = delivery.result;
    std::optional<Fault> fault;
    if (sent.faulty_component) fault = Fault{*sent.faulty_component, sent.fault, sent.repeatable};
    return {std::move(sent.solution), sent.objective, fault, sent.counters, sent.cpu_seconds};
}

}  // namespace coevo::cluster
