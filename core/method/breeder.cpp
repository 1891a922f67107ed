#include "core/method/breeder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "core/method/streams.hpp"

namespace coevo {

void Breeder::begin(const std::vector<Order>& orders, const RunState& state, bool as_first_planned,
                    Listener on_valid) {
    orders_ = static_cast<int>(orders.size());
    as_first_planned_ = as_first_planned;
    generation_ = state.record.generation;
    on_valid_ = std::move(on_valid);
    living_code_.clear();
    for (const auto& [id, record] : state.operators)
        living_code_.emplace(record.component, record.fingerprint);
    if (std::ranges::any_of(writers_, &Writer::is_model)) study_admitted(state);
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
                stop_.request();
                throw;
            }
        }));
}

std::vector<Offspring> Breeder::finish() {
    for (const std::future<Offspring>& order : pending_) order.wait();
    stop_.token().throw_if_requested();
    std::vector<Offspring> all;
    for (std::future<Offspring>& order : std::exchange(pending_, {})) all.push_back(order.get());
    drop_twins(all);
    return all;
}

void Breeder::study_admitted(const RunState& state) {
    const auto study = [&](const OperatorRecord& record) {
        admitted_.emplace_back(record.component, Essence(record.source));
        if (!record.written.empty())
            admitted_.emplace_back(record.component, Essence(record.written));
        studied_ = record.id;
    };
    for (const OperatorRecord& record : store_.operators_after(studied_)) study(record);
    for (const auto& [id, record] : state.operators)
        if (id > studied_) study(record);
}

bool Breeder::tunes() const {
    return store_.settings().pooled() && store_.settings().tuning.variants > 0;
}

bool Breeder::is_near_duplicate(int component, const std::string& source) const {
    const Essence essence(source);
    return std::ranges::any_of(admitted_, [&](const auto& earlier) {
        return earlier.first == component && essence.repeats(earlier.second, tunes());
    });
}

void Breeder::drop_twins(std::vector<Offspring>& all) const {
    std::vector<std::pair<int, Essence>> seen;
    const auto is_twin = [&](const OperatorRecord& born) {
        Essence essence(born.source);
        for (const auto& [component, earlier] : seen)
            if (component == born.component && essence.repeats(earlier, tunes())) return true;
        seen.emplace_back(born.component, std::move(essence));
        return false;
    };
    for (Offspring& offspring : all)
        if (writers_[offspring.writer]->is_model() &&
            std::erase_if(offspring.operators, is_twin) > 0 && offspring.operators.empty())
            offspring.attempts.back().rejection = {"repeat", "another reply held the same code"};
}

std::exception_ptr Breeder::abandon() {
    pending_.clear();
    return failure_;
}

Offspring Breeder::raise(const Order& order, std::int64_t stride) {
    const Settings& settings = store_.settings();
    Writer& writer = *writers_.at(order.writer);
    Offspring offspring{.writer = order.writer};
    WriteRequest request = order.request;
    request.stop = stop_.token();
    for (int repair = 0; repair <= settings.breeding.repairs; ++repair, request.id += stride) {
        request.seed = Random(settings.seed, Stream::requests, request.id).next();
        const Stopwatch stopwatch;
        const auto [reply, is_new] = obtain(writer, request);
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
            if (!draft->lessons.empty()) {
                offspring.lessons = draft->lessons;
                attempt.lesson = fmt::format("{}", fmt::join(draft->lessons, "\n"));
                request.contrast.reset();  // A repair need not pay for it again.
            }
            request.failed = examine(order, *draft, offspring);
        } else {
            // The code that an unusable reply was to mend is still the code to mend.
            if (!request.failed) request.failed = {.component = request.components.front()};
            request.failed->rejection = std::get<Rejection>(content);
        }
        if (request.failed) attempt.rejection = request.failed->rejection;
        if (is_new) count_reply(order.writer, attempt.rejection);
        if (!request.failed) on_valid_(offspring.operators);
        // The repair of a refused prompt would hold the same words.
        if (!request.failed || attempt.rejection->stage == refused_stage) break;
        request.failed->reply = reply.text;
    }
    return offspring;
}

void Breeder::count_reply(std::size_t writer, const std::optional<Rejection>& rejection) {
    const int in_a_row = rejection ? ++unusable_[writer] : unusable_[writer] = 0;
    const int limit = store_.settings().limits.unusable_replies;
    // A generation's last replies are the repairs of its worst orders.
    const bool too_many = limit > 0 && in_a_row >= std::max(limit, 2 * orders_);
    if (!writers_[writer]->is_model()) {
        exhausted_ = too_many;
    } else if (too_many) {
        throw OutsideError(fmt::format(
            "{} gave {} unusable replies in a row (limits.unusable_replies). {}",
            writers_[writer]->name(), in_a_row, describe_rejection("The last", *rejection)));
    }
}

std::pair<Reply, bool> Breeder::obtain(Writer& writer, const WriteRequest& request) {
    std::optional<StoredReply> earlier = store_.reply(request.id);
    const std::string asked = request_digest(request);
    const bool reused = earlier && earlier->writer == writer.name() &&
                        (earlier->request.empty() ? as_first_planned_ : earlier->request == asked);
    if (!reused) stop_.token().throw_if_requested();
    if (request.failed) {
        // The first generation always completes, so that there is a pair to test.
        if (reused || generation_ == 0)
            limits_.reserve(1);
        else
            limits_.reserve_if_allowed();
    }
    if (reused) {
        limits_.reuse(earlier->reply.usage);
        return {std::move(earlier->reply), false};
    }
    ++awaited_;
    const StoredReply stored{writer.name(), writer.ask(request), asked};
    limits_.spend(generation_, stored.reply.usage);
    --awaited_;
    store_.add_reply(request.id, generation_, stored);
    return {stored.reply, true};
}

std::optional<FailedAttempt> Breeder::examine(const Order& order, const Draft& draft,
                                              Offspring& offspring) {
    const std::vector<int>& components = order.request.components;
    const auto known = [&](int component, const std::string& fingerprint) {
        return living_code_.contains({component, fingerprint}) ||
               store_.knows(component, fingerprint);
    };
    const bool by_model = writers_[order.writer]->is_model();
    const Stopwatch stopwatch;
    std::vector<std::future<Verdict>> pending(components.size());
    for (std::size_t at = 0; at < components.size(); ++at)
        // Joint crossover may leave some members as they were.
        if (!known(components[at], fingerprint_of(draft.sources.at(at))) &&
            !(by_model && is_near_duplicate(components[at], draft.sources[at])))
            pending[at] = std::async(std::launch::async, [&, at] {
                return families_.validate(components[at], draft.sources[at], Origin::writer);
            });
    const AttemptRecord& attempt = offspring.attempts.back();
    std::optional<FailedAttempt> failed;
    std::vector<OperatorRecord> operators;
    for (std::size_t at = 0; at < components.size(); ++at) {
        const int component = components[at];
        if (!pending[at].valid()) continue;
        const Verdict verdict = pending[at].get();
        if (const auto* rejection = std::get_if<Rejection>(&verdict)) {
            if (!failed) failed = FailedAttempt{"", draft.sources, component, *rejection};
            continue;
        }
        // Release 1 stored the compiler's fingerprint.
        if (known(component, std::get<ValidOperator>(verdict).fingerprint)) continue;
        operators.push_back({.component = component,
                             .action = attempt.action,
                             .writer = attempt.writer,
                             .parents = order.parents,
                             .attempt = attempt.id,
                             .idea = draft.idea,
                             .source = draft.sources[at],
                             .fingerprint = fingerprint_of(draft.sources[at])});
    }
    offspring.time.validating += stopwatch.seconds();
    if (failed) return failed;
    if (operators.empty())
        return FailedAttempt{
            "",
            draft.sources,
            components.front(),
            {"repeat", by_model && tunes()
                           ? "this code has been tried before, or differs only in trifles and in "
                             "constants that the tuner sets; change what it does"
                           : "this code has been tried before; change what it does"}};
    offspring.operators = std::move(operators);
    return std::nullopt;
}

}  // namespace coevo
