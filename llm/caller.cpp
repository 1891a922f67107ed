#include "llm/caller.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/interrupt.hpp"
#include "llm/composer/dice.hpp"
#include "llm/lines.hpp"
#include "llm/reply.hpp"
#include "llm/secrets.hpp"

namespace coevo::llm {
namespace {

constexpr int retries_before_first_success = 2;
constexpr double longest_wait = 3600;
constexpr std::size_t kept_of_cut_off_reply = 200'000;

std::int64_t estimate_tokens(std::size_t bytes) {
    return static_cast<std::int64_t>(bytes + 3) / 4;
}

std::int64_t estimate_tokens(const Prompt& prompt) {
    return estimate_tokens(prompt.fixed.size() + prompt.task.size());
}

}  // namespace

class Caller::Slot {
public:
    explicit Slot(Caller& caller) : caller_(caller) {
        std::unique_lock lock(caller.mutex_);
        caller.doze(lock, 0);
        while (caller.in_flight_ >= caller.settings_.concurrency) caller.doze(lock, 1);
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
               Notify notify)
    : name_(std::move(name)),
      responder_(std::move(responder)),
      settings_(std::move(settings)),
      notify_(std::move(notify)) {}

Reply Caller::call(const Prompt& prompt, const WriteRequest& request) {
    const Slot slot(*this);
    Usage usage;
    for (int attempt = 0;; ++attempt) {
        Outcome outcome = responder_->respond(prompt, request);
        add_usage(prompt, outcome, usage);
        Reply& reply = outcome.reply;
        if (!outcome.failure) {
            note_success(prompt, reply.usage);
        } else if (outcome.failure->kind == Failure::this_prompt) {
            reply = {.reasoning = redact(outcome.failure->message)};
            notify_(fmt::format("{}: request {}: {}", name_, request.id, reply.reasoning));
        } else {
            wait_to_retry(*outcome.failure, attempt, request.seed);
            continue;
        }
        separate_reasoning(reply);
        for (std::string* part : {&reply.text, &reply.reasoning}) {
            *part = redact(std::move(*part));
            if (reply.cut_off) *part = shorten(*part, kept_of_cut_off_reply);
        }
        reply.prompt = redact(prompt.whole());
        reply.usage = usage;
        return reply;
    }
}

void Caller::doze(std::unique_lock<std::mutex>& lock, double seconds) {
    if (seconds > 0)
        changed_.wait_for(lock, std::chrono::duration<double>(std::min(seconds, 0.05)));
    throw_if_interrupted();
    if (!lasting_failure_.empty()) throw OutsideError(lasting_failure_);
}

void Caller::wait_to_retry(const Failure& failure, int attempt, std::uint64_t seed) {
    throw_if_interrupted();
    if (failure.kind == Failure::lasting) give_up(failure.message);
    int retries = settings_.retries;
    if (const std::lock_guard lock(mutex_); failure.kind == Failure::doubtful && !has_worked_)
        retries = std::min(retries, retries_before_first_success);
    if (attempt >= retries)
        give_up(failure.message + (attempt > 0 ? fmt::format(" ({} attempts)", attempt + 1) : ""));

    const double jitter = 1 - 0.25 * Dice(seed + attempt).uniform();
    const double wait = failure.wait.value_or(settings_.backoff_seconds *
                                              std::min(1 << std::min(attempt, 7), 120) * jitter);
    if (failure.wait && wait > longest_wait)
        give_up(
            fmt::format("{} (it asks for a wait of {:.0f} minutes)", failure.message, wait / 60));
    notify_(redact(fmt::format("{}: {}; retry {} of {} in {:.1f} s", name_, failure.message,
                               attempt + 1, retries, wait)));
    std::unique_lock lock(mutex_);
    const Stopwatch waited;
    do {
        doze(lock, wait - waited.seconds());
    } while (waited.seconds() < wait);
}

void Caller::give_up(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (lasting_failure_.empty()) lasting_failure_ = redact(name_ + ": " + message);
    throw OutsideError(lasting_failure_);
}

void Caller::add_usage(const Prompt& prompt, const Outcome& outcome, Usage& total) const {
    Usage usage = outcome.reply.usage;
    const std::int64_t received =
        estimate_tokens(outcome.reply.text.size() + outcome.reply.reasoning.size());
    if (outcome.failure && received == 0 && usage.input_tokens == 0) return;
    if (usage.input_tokens == 0) {
        usage.input_tokens = estimate_tokens(prompt);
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
                             0.25 * static_cast<double>(outcome.cache_writes);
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

void Caller::note_success(const Prompt& prompt, const Usage& usage) {
    if (const std::lock_guard lock(mutex_); std::exchange(has_worked_, true)) return;
    const std::int64_t expected = estimate_tokens(prompt);
    if (expected > 2000 && usage.input_tokens > 0 && usage.input_tokens < expected * 2 / 3)
        notify_(fmt::format(
            "{}: the server counted {} tokens in a prompt of about {}, so it may be cutting "
            "prompts short; raise its context size (for Ollama, OLLAMA_CONTEXT_LENGTH)",
            name_, usage.input_tokens, expected));
}

}  // namespace coevo::llm
