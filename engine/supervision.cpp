#include "engine/supervision.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/codec.hpp"
#include "base/machine_failure.hpp"
#include "base/stopwatch.hpp"
#include "engine/faults.hpp"
#include "engine/meetings.hpp"

namespace coevo::engine {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

#ifdef COEVO_SANITIZE
constexpr double build_slowdown = 10;
#else
constexpr double build_slowdown = 1;
#endif

/// The most CPU time that `work` explains. A unit may cost three nanoseconds on a fast machine,
/// and a slow or loaded one multiplies that; linking and decoding are not counted as work.
double explained_seconds(std::int64_t work, const RunRequest& request, bool checked) {
    const double uncounted = 0.5 + 2e-7 * static_cast<double>(request.instance.size());
    const double counted = 12.0 * static_cast<double>(work) / work_per_second;
    return (uncounted + counted) * (checked ? 2 : 1) * build_slowdown;
}

/// No honest trajectory gets further: its last call may overrun, and a start is always built.
std::int64_t most_work(const RunRequest& request) {
    const std::int64_t budget = std::min(request.budget.work, std::int64_t{1} << 60);
    return budget + budget / 2 + 100 * static_cast<std::int64_t>(request.instance.size());
}

class Supervisor {
public:
    Supervisor(Record& record, const Assignment& assignment, const Watcher* watcher)
        : record_(record),
          assignment_(assignment),
          watcher_(watcher),
          components_(static_cast<int>(assignment.operators.size())) {
        if (!assignment.task.start.empty()) consider(assignment.task.start);
        given_ = best_;
        appoint_courier();
    }

    /// After a failure of the machine. Under a work budget the same trajectory runs again; under a
    /// time budget it goes on from the best solution, in the time that is left.
    void prepare_another_try(RunRequest& request) {
        sightings_ = {};
        collected_ = 0;
        cancelled_at_.reset();
        appoint_courier();
        if (request.budget.work > 0) {
            best_ = given_;
            return;
        }
        if (const auto solution = record_.solutions().latest()) consider(*solution);
        if (best_.objective) request.start = best_.solution;
        request.budget.seconds =
            std::max(1e-3, assignment_.task.budget.seconds - running_.seconds());
    }

    /// Looks at the running child; true when it is to be killed.
    bool look() {
        const int running = record_.running(components_);
        if (running >= 0) ++sightings_[running];
        if (!watcher_) return stopped();

        const Clock::time_point now = Clock::now();
        if (now >= next_collection_ && record_.solutions().count() != collected_) {
            collected_ = record_.solutions().count();
            if (const auto solution = record_.solutions().latest()) consider(*solution);
            // Scoring shares the cores with the search, so it gets a fiftieth of the time.
            next_collection_ = now + 50 * (Clock::now() - now);
        }
        if (courier_) courier_->attend();
        if (!cancelled_at_ && (stopped() || (watcher_->should_end && watcher_->should_end()))) {
            cancelled_at_ = now;
            record_.cancel();
        }
        // However short its time, a search gets to build its first solution.
        return cancelled_at_ && now > *cancelled_at_ + patience() && (best_.objective || stopped());
    }

    Supervised conclude(const RunRequest& request, const RunReply& reply) {
        Supervised end{.claims = record_.claims(components_), .output = reply.output};
        if (end.claims.complaint == Complaint::oversized_solution &&
            record_.solutions().capacity() < Record::largest_solution)
            fail_call("shared memory for a solution", EFBIG);
        std::optional<Fault> fault = find_fault(reply, end.claims, request.limits);
        const std::optional<std::string> refusal = collect_last_solution();
        if (refusal && !fault && reply.ending != sandbox::Ending::stopped) {
            fault = Fault{-1, *refusal};
            end.solution_refused = true;
        }
        // A fault leaves the count of work behind, so then the budget has to explain the time.
        const std::int64_t work =
            fault ? most_work(request) : std::min(end.claims.counters.work, most_work(request));
        if (request.budget.work > 0 &&
            reply.cpu_seconds > explained_seconds(work, request, assignment_.checked)) {
            if (!fault) fault = uncounted_work_fault(likeliest_culprit(end.claims.counters));
            fault->repeatable = false;
            // A watched search competes with none, and its solution is as sound as any.
            if (!watcher_) best_ = given_;
        }
        end.result = {
            std::move(best_.solution), best_.objective,
            std::move(fault),          end.claims.counters,
            reply.cpu_seconds,         std::min(end.claims.operator_seconds, reply.cpu_seconds)};
        return end;
    }

private:
    struct Checked {
        Solution solution;
        std::optional<double> objective;
    };

    bool stopped() const { return assignment_.task.stop.requested(); }

    void appoint_courier() {
        if (watcher_ && watcher_->exchange)
            courier_.emplace(record_, *watcher_->exchange, watcher_->search, assignment_.task);
    }

    /// How long a cancelled child has to hand over what its running operator found.
    std::chrono::duration<double> patience() const {
        const Budget& budget = assignment_.task.budget;
        return (budget.work > 0 ? 0.4 : std::clamp(0.02 * budget.seconds, 0.03, 0.4)) * 1s;
    }

    /// Keeps a solution that is feasible and no worse; otherwise says why it is not feasible.
    std::optional<std::string> consider(const Solution& solution) {
        if (best_.objective && solution == best_.solution) return std::nullopt;
        const Score score = assignment_.task.instance->score(solution);
        if (!score.feasible || !std::isfinite(score.objective)) return score.message;
        const double sign = assignment_.spec.maximise ? 1 : -1;
        const double gain = best_.objective ? sign * (score.objective - *best_.objective) : 1;
        if (gain >= 0) best_ = {solution, score.objective};
        if (gain > 0 && watcher_ && watcher_->improved)
            watcher_->improved(solution, score.objective);
        return std::nullopt;
    }

    std::optional<std::string> collect_last_solution() {
        const sandbox::Channel& channel = record_.solutions();
        const std::optional<Solution> last = channel.latest();
        if (!last) return "the search ended without a solution";
        const std::optional<std::string> refusal = consider(*last);
        if (!refusal) return std::nullopt;
        if (const std::optional<Solution> before = channel.latest(1)) consider(*before);
        return "the search ended on a solution that is not feasible: " + plain_text(*refusal);
    }

    /// The operator that was seen running most often beyond its share of the claimed work.
    int likeliest_culprit(const TrajectoryCounters& counters) const {
        double all_sightings = 0;
        for (const int count : sightings_) all_sightings += count;
        int culprit = -1;
        double largest = 0;
        for (int component = 0; component < components_ && all_sightings > 0; ++component) {
            const double claimed = static_cast<double>(counters.operators[component].work) /
                                   static_cast<double>(counters.work + 1);
            const double excess = sightings_[component] / all_sightings - claimed / 2;
            if (excess <= largest) continue;
            largest = excess;
            culprit = component;
        }
        return culprit;
    }

    Record& record_;
    const Assignment& assignment_;
    const Watcher* watcher_;
    const int components_;
    const Stopwatch running_;
    std::optional<Courier> courier_;
    Checked best_;
    Checked given_;
    std::array<int, max_components> sightings_{};
    std::uint64_t collected_ = 0;
    Clock::time_point next_collection_;
    std::optional<Clock::time_point> cancelled_at_;
};

}  // namespace

RunRequest make_request(const Assignment& assignment) {
    const TrajectoryTask& task = assignment.task;
    RunRequest request{
        assignment.spec.name, assignment.driver, assignment.operators, task.instance->encode(),
        task.start,           task.seed,         task.budget,          task.switches,
        task.values};
    const double timed = task.budget.work > 0 ? 0 : 1.5 * task.budget.seconds;
    const double seconds =
        timed + explained_seconds(most_work(request), request, assignment.checked);
    request.limits.cpu_seconds = static_cast<int>(std::min(seconds, 1e9)) + 3;
    // In whole gibibytes, so that a message about the limit is the same for similar instances.
    request.limits.memory_bytes = (1 + (request.instance.size() >> 23)) << 30;
    return request;
}

Supervised supervise(WorkerProcess& worker, const Assignment& assignment, const Watcher* watcher) {
    const StopToken& stop = assignment.task.stop;
    RunRequest request = make_request(assignment);
    if (watcher && watcher->exchange) request.meetings = watcher->exchange->points();
    Supervisor supervisor(worker.record(), assignment, watcher);
    Supervised end;
    // Each look takes a core from a search. Without a watcher it only has to notice a stop, and
    // see who is running often enough to blame half a second of uncounted work.
    const int period_ms = watcher ? 5 : 40;
    bool tried = false;
    retry(stop, [&] {
        if (std::exchange(tried, true)) supervisor.prepare_another_try(request);
        const std::string reply = worker.ask_once(
            Kind::run, codec::encode(request), [&] { return supervisor.look(); }, period_ms);
        if (!watcher) stop.throw_if_requested();
        end = supervisor.conclude(request, codec::decode<RunReply>(reply));
    });
    return end;
}

}  // namespace coevo::engine
