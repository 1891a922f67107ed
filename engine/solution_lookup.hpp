#pragma once

#include <string>
#include <vector>

#include "core/problem.hpp"

namespace coevo::engine {

struct ScoredReading {
    std::string name;
    Score score;
};

/// One solution of a file, in the reading that was chosen.
struct LoadedSolution {
    Solution solution;
    Score score;
    bool tour_alone = false;
    /// Where readings differ in their results, all of them, the chosen one first.
    std::vector<ScoredReading> readings;
    std::vector<std::string> warnings;
    std::vector<std::string> notes;
};

/// Throws InputError unless `reading` is empty or one that the instance's problem has.
void check_reading(const Instance& instance, const std::string& reading);

/// Every solution of a file. One that can be read in several ways is taken as `reading` says, or
/// else in its default way, with a warning that gives the other results. Throws InputError, with
/// those results, when it has no default.
std::vector<LoadedSolution> load_solutions(const Instance& instance, const std::string& file,
                                           const std::string& reading);

/// The best feasible one or, if there is none, the first.
const LoadedSolution& best_of(const std::vector<LoadedSolution>& solutions, bool maximise);

/// The best solution of a file, to search from. A tour alone is completed. Throws InputError.
LoadedSolution load_start(const Instance& instance, const std::string& file,
                          const std::string& reading, bool maximise);

/// Throws InputError when the instance's solutions have no tour.
void check_has_tours(const Instance& instance);
std::string tsplib_tour(const Instance& instance, const Solution& solution);

}  // namespace coevo::engine
