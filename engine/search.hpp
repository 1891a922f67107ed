#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/errors.hpp"
#include "engine/local_evaluator.hpp"

namespace coevo::engine {

/// The best checked objective at some moment of a search.
struct TracePoint {
    double seconds = 0;
    double objective = 0;
};

struct SearchResult {
    Solution solution;  ///< Empty if no trajectory got as far as a start.
    std::optional<double> objective;
    double seconds = 0;  ///< Wall-clock, start included.
    std::int64_t work = 0;
    std::int64_t iterations = 0;
    std::vector<TracePoint> trace;
    std::vector<Fault> faults;  ///< Each different one once.
};

/// The machine kept failing during a search.
struct SearchFailed : OutsideError {
    SearchFailed(const std::string& cause, SearchResult found)
        : OutsideError(cause), so_far(std::move(found)) {}

    SearchResult so_far;
};

/// Is told the seconds so far and the best objective, several times a second.
using SearchProgress = std::function<void(double seconds, std::optional<double> objective)>;

/// Solves one instance with a trajectory on each of the evaluator's slots, and returns the best.
/// The first has the seed of `task`, and alone it is exactly `task`; several exchange solutions.
/// Under a time budget, one that faults starts again from the best solution. A stop ends them all.
/// Compile the team first, or compiling counts as search time. Throws SearchFailed.
SearchResult search(LocalEvaluator& evaluator, const TrajectoryTask& task, bool maximise,
                    const SearchProgress& progress = {});

}  // namespace coevo::engine
