#include "env/pacer.hpp"

#include <algorithm>
#include <coevo/runtime.hpp>
#include <limits>

namespace coevo {
namespace {

constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();
constexpr std::int64_t largest_budget = never / 16;
constexpr std::int64_t overrun_factor = 4;
constexpr std::int64_t clock_interval = 50'000;
constexpr std::int64_t host_interval = 1'000'000;
/// What a call costs even if it does nothing, so that every budget comes to an end.
constexpr std::int64_t call_overhead = 200;

Pacer* current_pacer = nullptr;

std::int64_t total_of(const Budget& budget) {
    const double total = budget.work > 0 ? static_cast<double>(budget.work) : budget.seconds * 1e9;
    return static_cast<std::int64_t>(std::clamp(total, 1.0, static_cast<double>(largest_budget)));
}

}  // namespace

Pacer* Pacer::current() {
    return current_pacer;
}

Pacer::Pacer(const TrajectoryCall& call, TrajectoryHost& host, std::int64_t grace)
    : host_(host),
      timed_(call.budget.work <= 0),
      total_(total_of(call.budget)),
      call_share_(total_ /
                  std::max<std::int64_t>(1, call.budget.slices * std::ssize(call.operators))),
      grace_(grace),
      iteration_limit_(call.budget.iterations),
      has_operators_(!call.operators.empty()),
      seed_(call.seed),
      began_(std::chrono::steady_clock::now()),
      outer_(current_pacer) {
    current_pacer = this;
    coevo_meter = {0, never, 0, 0};
    open_share(total_);
}

Pacer::~Pacer() {
    settle();
    current_pacer = outer_;
    coevo_meter.alarm = coevo_meter.poll = never;
}

std::int64_t Pacer::spent() const {
    if (!timed_) return coevo_meter.used;
    return std::chrono::nanoseconds(std::chrono::steady_clock::now() - began_).count();
}

bool Pacer::finished() {
    if (coevo_meter.used >= next_host_poll_) {
        next_host_poll_ = coevo_meter.used + host_interval;
        settle();
        cancelled_ = cancelled_ || host_.cancelled();
    }
    return cancelled_ || spent() >= total_;
}

void Pacer::open_share(std::int64_t share) {
    share_end_ = std::min(total_, spent() + share);
    granted_until_ = coevo_meter.poll = 0;
}

void Pacer::settle() {
    TrajectoryCounters& counters = host_.counters();
    counters.work = coevo_meter.used;
    if (charged_ >= 0) {
        counters.operators[charged_].work += coevo_meter.used - settled_work_;
        counters.operators[charged_].moves_tested += coevo_meter.moves_tested - settled_moves_;
    }
    settled_work_ = coevo_meter.used;
    settled_moves_ = coevo_meter.moves_tested;
}

void Pacer::begin_share(double fraction, std::int64_t least_work) {
    open_share(static_cast<std::int64_t>(fraction * budget()));
    granted_until_ = coevo_meter.poll = coevo_meter.used + least_work;
}

bool Pacer::next_iteration() {
    settle();
    std::int64_t& iterations = host_.counters().iterations;
    if (!has_operators_ || finished()) return false;
    if (iteration_limit_ > 0 && iterations >= iteration_limit_) return false;
    ++iterations;
    return true;
}

bool Pacer::begin_call(int component) {
    settle();
    if (finished()) return false;
    charged_ = component;
    host_.counters().running = component;
    ++host_.counters().operators[component].calls;
    charge(call_overhead);
    open_share(call_share_);
    overrun_at_ = coevo_meter.used + overrun_factor * call_share_ + grace_;
    coevo_meter.alarm = std::min(overrun_at_, coevo_meter.used + host_interval);
    host_.call_began(component);
    return true;
}

void Pacer::end_call() {
    host_.call_ended();
    host_.counters().running = -1;
    coevo_meter.alarm = never;
    open_share(call_share_ / 4);
}

void Pacer::credit(double direct_gain, double suggested_gain) {
    OperatorCounters& counters = host_.counters().operators[charged_];
    counters.direct_gain += direct_gain;
    counters.suggested_gain += suggested_gain;
    if (direct_gain + suggested_gain > 0) ++counters.accepted;
}

void Pacer::infeasible(std::string_view reason) {
    ++host_.counters().operators[charged_].infeasible;
    host_.infeasible(charged_, reason);
}

bool Pacer::share_spent() {
    if (coevo_meter.used < granted_until_) return false;
    if (finished() || spent() >= share_end_) return true;
    coevo_meter.poll =
        timed_ ? coevo_meter.used + clock_interval : std::min(share_end_, next_host_poll_);
    return false;
}

void Pacer::alarm() {
    if (finished()) coevo_meter.poll = 0;
    // Under a time budget the work and the clock must both be over: the first alone can be a fast
    // CPU, the second a busy machine.
    const bool late = !timed_ || spent() >= share_end_ + (overrun_factor - 1) * call_share_;
    if (coevo_meter.used >= overrun_at_ && late) {
        settle();
        host_.abort(true,
                    "it ran far past its share of the budget; test env.should_stop() in every "
                    "search loop, and make sure that loops end on tiny instances");
    }
    const std::int64_t next = coevo_meter.used + host_interval;
    coevo_meter.alarm = overrun_at_ > coevo_meter.used ? std::min(overrun_at_, next) : next;
}

double Pacer::progress() const {
    double fraction = static_cast<double>(spent()) / static_cast<double>(total_);
    if (iteration_limit_ > 0) {
        const auto done = static_cast<double>(host_.counters().iterations - 1);
        fraction = std::max(fraction, done / iteration_limit_);
    }
    return std::min(fraction, 1.0);
}

}  // namespace coevo
