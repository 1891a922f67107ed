#include "engine/search.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <coevo/runtime.hpp>
#include <future>
#include <mutex>

#include "base/stopwatch.hpp"
#include "engine/exchange.hpp"

namespace coevo::engine {
namespace {

class Search {
public:
    Search(LocalEvaluator& evaluator, const TrajectoryTask& task, bool maximise)
        : evaluator_(evaluator),
          task_(task),
          sign_(maximise ? 1 : -1),
          exchange_(evaluator.slots(), maximise) {}

    SearchResult run(const SearchProgress& progress) {
        std::vector<std::future<TrajectoryResult>> lanes;
        Rng seeds(task_.seed);
        try {
            for (int lane = 0; lane < evaluator_.slots(); ++lane)
                lanes.push_back(std::async(std::launch::async, &Search::run_lane, this, lane,
                                           lane == 0 ? task_.seed : seeds()));
        } catch (...) {
            failed_ = true;
            throw;
        }
        for (auto& lane : lanes) {
            while (lane.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
                const std::lock_guard lock(mutex_);
                if (progress) progress(elapsed(), result_.objective);
            }
        }
        result_.seconds = elapsed();
        // Of equally good solutions the first lane's wins, whichever was found first.
        for (auto lane = lanes.rbegin(); lane != lanes.rend(); ++lane) {
            TrajectoryResult last = result_of(*lane);
            if (last.objective && last.objective == result_.objective)
                result_.solution = std::move(last.solution);
        }
        return std::move(result_);
    }

private:
    TrajectoryResult result_of(std::future<TrajectoryResult>& lane) const try {
        return lane.get();
    } catch (const OutsideError& error) {
        throw SearchFailed(error.what(), result_);
    }

    double elapsed() const { return searching_.seconds(); }
    bool timed() const { return task_.budget.work <= 0; }
    bool over() const { return failed_ || (timed() && elapsed() >= task_.budget.seconds); }

    TrajectoryResult run_lane(int lane, std::uint64_t seed) try {
        constexpr int most_restarts = 20;
        const Watcher watcher{std::bind_front(&Search::offer, this, lane),
                              [this] { return over(); },
                              evaluator_.slots() > 1 ? &exchange_ : nullptr, lane};
        TrajectoryTask task = task_;
        task.seed = seed;
        for (int restarts = 0;; ++restarts) {
            TrajectoryResult last = evaluator_.watch(task, watcher);
            exchange_.leave(lane);
            const std::lock_guard lock(mutex_);
            account(last);
            if (!last.fault || !timed() || over() || task_.stop.requested() ||
                restarts == most_restarts)
                return last;
            task.start = result_.solution;
            task.seed = ~Rng(task.seed)();
            task.budget.seconds = task_.budget.seconds - elapsed();
        }
    } catch (...) {
        failed_ = true;
        throw;
    }

    void offer(int lane, const Solution& solution, double objective) {
        if (timed() && evaluator_.slots() > 1) exchange_.offer(lane, solution, objective);
        const std::lock_guard lock(mutex_);
        if (result_.objective && sign_ * objective <= sign_ * *result_.objective) return;
        result_.solution = solution;
        result_.objective = objective;
        result_.trace.push_back({elapsed(), objective});
    }

    void account(const TrajectoryResult& last) {
        result_.work += last.counters.work;
        result_.iterations += last.counters.iterations;
        const auto same = [&](const Fault& known) {
            return known.component == last.fault->component && known.message == last.fault->message;
        };
        if (last.fault && std::ranges::none_of(result_.faults, same))
            result_.faults.push_back(*last.fault);
    }

    LocalEvaluator& evaluator_;
    const TrajectoryTask& task_;
    const double sign_;
    Exchange exchange_;
    const Stopwatch searching_;
    std::atomic<bool> failed_ = false;
    std::mutex mutex_;
    SearchResult result_;
};

}  // namespace

SearchResult search(LocalEvaluator& evaluator, const TrajectoryTask& task, bool maximise,
                    const SearchProgress& progress) {
    return Search(evaluator, task, maximise).run(progress);
}

}  // namespace coevo::engine
