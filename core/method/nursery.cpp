#include "core/method/nursery.hpp"

#include <utility>

#include "base/errors.hpp"
#include "core/method/streams.hpp"

namespace coevo {

void Nursery::begin(const std::vector<Order>& orders, const RunState& state, Listener on_valid) {
    generation_ = state.record.generation;
    on_valid_ = std::move(on_valid);
    living_code_.clear();
    for (const auto& [id, record] : state.operators)
        living_code_.emplace(record.component, record.fingerprint);
    // Before any thread starts: one order's repair may come sooner than another's first request.
    limits_.reserve(static_cast<int>(orders.size()));
    for (const Order& order : orders)
        pending_.push_back(std::async(std::launch::async, [=, this, stride = std::ssize(orders)] {
            try {
                return raise(order, stride);
            } catch (const Interrupted&) {
                throw;
            } catch (const std::exception&) {
                std::call_once(failed_, [&] { failure_ = std::current_exception(); });
                set_interrupt(true);
                throw;
            }
        }));
}

std::vector<Offspring> Nursery::finish() {
    for (const std::future<Offspring>& order : pending_) order.wait();
    throw_if_interrupted();
    std::vector<Offspring> all;
    for (std::future<Offspring>& order : std::exchange(pending_, {})) all.push_back(order.get());
    return all;
}

std::exception_ptr Nursery::abandon() {
    pending_.clear();
    return failure_;
}

Offspring Nursery::raise(const Order& order, std::int64_t stride) {
    const Settings& settings = store_.settings();
    Writer& writer = *writers_.at(order.writer);
    Offspring offspring{.writer = order.writer};
    WriteRequest request = order.request;
    for (int repair = 0; repair <= settings.breeding.repairs; ++repair, request.id += stride) {
        request.seed = Random(settings.seed, Stream::requests, request.id).next();
        const Stopwatch stopwatch;
        const Reply reply = obtain(writer, request);
        offspring.time.writing += stopwatch.seconds();
        AttemptRecord& attempt = offspring.attempts.emplace_back(
            AttemptRecord{.id = request.id,
                          .generation = generation_,
                          .action = std::string(action_name(request.action)),
                          .writer = writer.name(),
                          .components = request.components,
                          .parents = order.parents,
                          .repair = repair});
        const std::variant<Draft, Rejection> content = writer.interpret(request, reply);
        if (const auto* draft = std::get_if<Draft>(&content)) {
            attempt.lesson = draft->lesson;
            request.failed = examine(order, *draft, offspring);
        } else {
            // The code that an unusable reply was to mend is still the code to mend.
            if (!request.failed) request.failed = {.component = request.components.front()};
            request.failed->rejection = std::get<Rejection>(content);
        }
        if (!request.failed) {
            on_valid_(offspring.operators);
            break;
        }
        request.failed->reply = reply.text;
        attempt.rejection = request.failed->rejection;
    }
    return offspring;
}

Reply Nursery::obtain(Writer& writer, const WriteRequest& request) {
    std::optional<StoredReply> earlier = store_.reply(request.id);
    const bool reused = earlier && earlier->writer == writer.name();
    if (!reused) throw_if_interrupted();
    if (request.failed) {
        // The first generation always completes, so that there is a pair to test.
        if (reused || generation_ == 0)
            limits_.reserve(1);
        else
            limits_.reserve_if_allowed();
    }
    if (reused) {
        limits_.reuse(earlier->reply.usage);
        return std::move(earlier->reply);
    }
    ++awaited_;
    const StoredReply stored{writer.name(), writer.ask(request)};
    limits_.spend(generation_, stored.reply.usage);
    --awaited_;
    store_.add_reply(request.id, generation_, stored);
    return stored.reply;
}

std::optional<FailedAttempt> Nursery::examine(const Order& order, const Draft& draft,
                                              Offspring& offspring) {
    const std::vector<int>& components = order.request.components;
    std::vector<std::future<std::pair<Verdict, double>>> pending;
    for (std::size_t at = 0; at < components.size(); ++at)
        pending.push_back(
            pool_.submit([this, component = components[at], source = draft.sources.at(at)] {
                const Stopwatch stopwatch;
                Verdict verdict = evaluator_.validate({component, source});
                return std::pair(std::move(verdict), stopwatch.seconds());
            }));
    const AttemptRecord& attempt = offspring.attempts.back();
    std::optional<FailedAttempt> failed;
    std::vector<OperatorRecord> operators;
    for (std::size_t at = 0; at < components.size(); ++at) {
        const int component = components[at];
        const auto [verdict, seconds] = pending[at].get();
        offspring.time.validating += seconds;
        if (const auto* rejection = std::get_if<Rejection>(&verdict)) {
            if (!failed) failed = FailedAttempt{"", draft.sources, component, *rejection};
            continue;
        }
        const std::string& fingerprint = std::get<ValidOperator>(verdict).fingerprint;
        // Joint crossover may leave some members as they were.
        if (living_code_.contains({component, fingerprint}) || store_.knows(component, fingerprint))
            continue;
        operators.push_back({.component = component,
                             .action = attempt.action,
                             .writer = attempt.writer,
                             .parents = order.parents,
                             .attempt = attempt.id,
                             .idea = draft.idea,
                             .source = draft.sources[at],
                             .fingerprint = fingerprint});
    }
    if (failed) return failed;
    if (operators.empty())
        return FailedAttempt{"",
                             draft.sources,
                             components.front(),
                             {"repeat", "this code has been tried before; change what it does"}};
    offspring.operators = std::move(operators);
    return std::nullopt;
}

}  // namespace coevo
