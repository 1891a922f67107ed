#include "core/method/limits.hpp"

#include <algorithm>
#include <utility>

namespace coevo {

Limits::Limits(const Settings::Limits& limits, const std::map<int, Usage>& spent)
    : limits_(limits) {
    for (const auto& [generation, usage] : spent) count(generation, usage);
}

Limits::Amount Limits::amount_of(const Usage& usage) {
    return {usage.cost, static_cast<double>(usage.input_tokens + usage.output_tokens)};
}

Limits::Amount Limits::larger(Amount a, Amount b) {
    return {std::max(a.cost, b.cost), std::max(a.tokens, b.tokens)};
}

void Limits::count(int generation, const Usage& usage) {
    if (std::exchange(generation_, generation) != generation) in_generation_ = {};
    add(total_, usage);
    add(in_generation_, usage);
    dearest_generation_ = larger(dearest_generation_, amount_of(in_generation_));
}

void Limits::settle(const Usage& usage) {
    --reserved_;
    dearest_reply_ = larger(dearest_reply_, amount_of(usage));
}

Usage Limits::spent() const {
    const std::lock_guard lock(mutex_);
    return total_;
}

void Limits::allow_generation(const GenerationRecord& last, bool validated) const {
    // Prompts grow with the operators, so the next generation may be dearer than any before.
    constexpr double growth = 1.25;
    const std::lock_guard lock(mutex_);
    if (validated && limits_.stagnation > 0 &&
        last.generation - last.best_since >= limits_.stagnation)
        throw LimitReached{"stagnation"};
    // A generation longer than the limit must not keep every later resume from starting.
    const double seconds = last.time.wall < limits_.max_time ? last.time.wall : 0;
    allow({growth * dearest_generation_.cost, growth * dearest_generation_.tokens}, seconds);
}

void Limits::reserve(int replies) {
    const std::lock_guard lock(mutex_);
    reserved_ += replies;
}

void Limits::reserve_if_allowed() {
    const std::lock_guard lock(mutex_);
    const int replies = reserved_ + 1;
    allow({replies * dearest_reply_.cost, replies * dearest_reply_.tokens}, 0);
    reserved_ = replies;
}

void Limits::spend(int generation, const Usage& usage) {
    const std::lock_guard lock(mutex_);
    count(generation, usage);
    settle(usage);
}

void Limits::reuse(const Usage& usage) {
    const std::lock_guard lock(mutex_);
    settle(usage);
}

void Limits::allow(Amount more, double seconds) const {
    const Amount spent = amount_of(total_);
    if (limits_.max_cost > 0 && spent.cost + more.cost > limits_.max_cost)
        throw LimitReached{"max-cost"};
    if (limits_.max_tokens > 0 &&
        spent.tokens + more.tokens > static_cast<double>(limits_.max_tokens))
        throw LimitReached{"max-tokens"};
    if (limits_.max_time > 0 && stopwatch_.seconds() + seconds > limits_.max_time)
        throw LimitReached{"max-time"};
}

}  // namespace coevo
