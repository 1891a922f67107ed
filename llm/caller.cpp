#include "llm/caller.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/random.hpp"
#include "base/stopwatch.hpp"
#include "llm/lines.hpp"
#include "llm/reasoning.hpp"
#include "llm/reply.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

constexpr int usual_concurrency = 8;
constexpr int few_retries = 2;
constexpr double longest_wait = 3600;
constexpr std::size_t kept_of_cut_off_reply = 200'000;

// The longest replies of a batch arrive last, so cut-off ones come in runs even when most are
// whole.
constexpr int most_cut_off_at_first = 5;
constexpr int most_cut_off_later = 16;

enum class Stream { jitter };

}  // namespace

class Caller::Slot {
public:
    Slot(Caller& caller, const StopToken& stop) : caller_(caller) {
        std::unique_lock lock(caller.mutex_);
        caller.doze(lock, 0, stop);
        while (caller.in_flight_ >= caller.most_in_flight()) caller.doze(lock, 1, stop);
        if (caller.cut_off_in_a_row_ >=
            (caller.has_whole_reply_ ? most_cut_off_later : most_cut_off_at_first))
            throw OutsideError(fmt::format("{}: the last {} replies were all cut off; {}",
                                           caller.name_, caller.cut_off_in_a_row_, cut_off_advice));
        ++caller.in_flight_;
    }
    ~Slot() {
        const std::lock_guard lock(caller_.mutex_);
        --caller_.in_flight_;
        caller_.changed_.notify_all();
    }
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;

private:
    Caller& caller_;
};

Caller::Caller(std::string name, std::unique_ptr<Responder> responder, ModelSettings settings,
               Log& log)
    : name_(std::move(name)),
      responder_(std::move(responder)),
      settings_(std::move(settings)),
      log_(log) {}

Reply Caller::call(const Prompt& prompt, const WriteRequest& request) {
    const Slot slot(*this, request.stop);
    Usage usage;
    auto [reply, failure, cache_writes] = persist(prompt, request, usage);
    if (failure) {
        blame_prompt(*failure, prompt, request, usage);
        log_.warn(redact(
            fmt::format("{}: request {} is dropped: {}", name_, request.id, failure->message)));
        reply = refused_reply(failure->message);
    } else {
        separate_reasoning(reply);
        note_reply(reply.cut_off);
    }
    for (std::string* part : {&reply.text, &reply.reasoning}) {
        *part = redact(std::move(*part));
        if (reply.cut_off) *part = shorten(*part, kept_of_cut_off_reply);
    }
    reply.prompt = redact(prompt.whole());
    reply.usage = usage;
    return reply;
}

Reply Caller::call_once(const Prompt& prompt, const StopToken& stop) {
    const Exchange exchange = responder_->respond(prompt, {.stop = stop});
    if (exchange.failure) give_up(exchange.failure->message);
    Reply reply{.text = redact(exchange.reply.text), .cut_off = exchange.reply.cut_off};
    separate_reasoning(reply);
    add_usage(prompt, exchange, reply.usage);
    return reply;
}

Exchange Caller::attempt_in_turn(const Prompt& prompt, const WriteRequest& request) {
    // Requests that were let in before the server turned out to be local still hold their slots.
    std::unique_lock turn(local_turn_, std::defer_lock);
    if (settings_.concurrency == 0 && responder_->is_local_server())
        while (!turn.try_lock_for(std::chrono::milliseconds(50))) request.stop.throw_if_requested();
    return responder_->respond(prompt, request);
}

Exchange Caller::persist(const Prompt& prompt, const WriteRequest& request, Usage& usage) {
    for (int attempt = 0, overdue = 0;; ++attempt) {
        Exchange exchange = attempt_in_turn(prompt, request);
        add_usage(prompt, exchange, usage);
        if (!exchange.failure) return exchange;
        request.stop.throw_if_requested();
        Failure& failure = *exchange.failure;
        if (failure.kind == Failure::lasting) give_up(failure.message);
        if (failure.kind == Failure::this_prompt || failure.kind == Failure::prompt_or_setting)
            return exchange;

        int retries = settings_.retries;
        if (failure.kind == Failure::doubtful && !has_worked())
            retries = std::min(retries, few_retries);
        if (failure.kind == Failure::overdue)
            retries = std::min(retries, attempt + few_retries - overdue++);
        if (attempt < retries) {
            wait_to_retry(failure, attempt, retries, request);
            continue;
        }
        if (attempt > 0) failure.message += fmt::format(" ({} attempts)", attempt + 1);
        if (failure.kind == Failure::overdue && has_worked()) return exchange;
        if (usage.input_tokens > 0)
            failure.message += fmt::format("; {} tokens or more may have been billed for it",
                                           usage.input_tokens + usage.output_tokens);
        give_up(failure.message);
    }
}

void Caller::blame_prompt(const Failure& failure, const Prompt& prompt, const WriteRequest& request,
                          Usage& usage) {
    if (failure.kind != Failure::prompt_or_setting || has_worked()) return;
    // To stop here would stop every resumed run at this same prompt. A trivial task tells whether
    // the settings and the fixed part, which all prompts share, are acceptable.
    if (persist({prompt.fixed, test_task}, request, usage).failure) give_up(failure.message);
    const std::lock_guard lock(mutex_);
    has_worked_ = true;
}

void Caller::wait_to_retry(const Failure& failure, int attempt, int retries,
                           const WriteRequest& request) {
    const double asked = failure.wait.value_or(0);
    if (asked > longest_wait)
        give_up(
            fmt::format("{} (it asks for a wait of {:.0f} minutes)", failure.message, asked / 60));
    const double jitter = 1 - 0.25 * Random(request.seed, Stream::jitter, attempt).uniform();
    double backoff = settings_.backoff_seconds * std::min(1 << std::min(attempt, 7), 120) * jitter;
    // A short wait that the service names is believed once; after that it would use up the retries.
    if (failure.wait && attempt == 0) backoff = std::min(backoff, 0.1);
    const double wait = std::max(asked, backoff);
    log_.note(redact(fmt::format("{}: {}; retry {} of {} in {:.1f} s", name_, failure.message,
                                 attempt + 1, retries, wait)));
    std::unique_lock lock(mutex_);
    const Stopwatch waited;
    do {
        doze(lock, wait - waited.seconds(), request.stop);
    } while (waited.seconds() < wait);
}

void Caller::note_reply(bool cut_off) {
    const std::lock_guard lock(mutex_);
    has_worked_ = true;
    has_whole_reply_ = has_whole_reply_ || !cut_off;
    cut_off_in_a_row_ = cut_off ? cut_off_in_a_row_ + 1 : 0;
}

bool Caller::has_worked() {
    const std::lock_guard lock(mutex_);
    return has_worked_;
}

int Caller::most_in_flight() const {
    if (cut_off_in_a_row_ > 0 && !has_whole_reply_) return 1;
    if (settings_.concurrency > 0) return settings_.concurrency;
    return responder_->is_local_server() ? 1 : usual_concurrency;
}

void Caller::doze(std::unique_lock<std::mutex>& lock, double seconds, const StopToken& stop) {
    if (seconds > 0)
        changed_.wait_for(lock, std::chrono::duration<double>(std::min(seconds, 0.05)));
    stop.throw_if_requested();
    if (!lasting_failure_.empty()) throw OutsideError(lasting_failure_);
}

void Caller::give_up(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (lasting_failure_.empty()) lasting_failure_ = redact(name_ + ": " + message);
    throw OutsideError(lasting_failure_);
}

void Caller::add_usage(const Prompt& prompt, const Exchange& exchange, Usage& total) const {
    Usage usage = exchange.reply.usage;
    const std::int64_t received =
        estimate_tokens(exchange.reply.text.size() + exchange.reply.reasoning.size());
    const bool unbilled = exchange.failure && exchange.failure->kind != Failure::overdue;
    if (unbilled && received == 0 && usage.input_tokens == 0) return;
    if (usage.input_tokens == 0) {
        usage.input_tokens = prompt.estimated_tokens();
        usage.estimated = true;
    }
    if (usage.output_tokens == 0 && received > 0) {
        usage.output_tokens = received;
        usage.estimated = true;
    }
    usage.cached_tokens = std::min(usage.cached_tokens, usage.input_tokens);
    if (const auto found = settings_.prices.find(name_); found != settings_.prices.end()) {
        const Price& price = found->second;
        const double fresh = static_cast<double>(usage.input_tokens - usage.cached_tokens) +
                             0.25 * static_cast<double>(exchange.cache_writes);
        usage.cost =
            (fresh * price.input +
             static_cast<double>(usage.cached_tokens) * price.cached_input.value_or(price.input) +
             static_cast<double>(usage.output_tokens) * price.output) /
            1e6;
    }
    total.input_tokens += usage.input_tokens;
    total.cached_tokens += usage.cached_tokens;
    total.output_tokens += usage.output_tokens;
    total.estimated = total.estimated || usage.estimated;
    total.cost += usage.cost;
}

}  // namespace coevo::llm
