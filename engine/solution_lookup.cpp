#include "engine/solution_lookup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "env/text/tour_instance.hpp"
#include "env/text/tour_line.hpp"

namespace coevo::engine {
namespace {

using text::FiledSolution;
using text::Reading;
using text::TourInstance;

const TourInstance* with_tours(const Instance& instance) {
    return dynamic_cast<const TourInstance*>(&instance);
}

bool same_result(const Score& a, const Score& b) {
    return a.feasible == b.feasible && (!a.feasible || a.objective == b.objective);
}

std::string describe(const Reading& reading, const Score& score) {
    return fmt::format("with {} (--reading {}) it {}", reading.meaning, reading.name,
                       score.feasible ? fmt::format("gives {:.12g}", score.objective)
                                      : "is infeasible: " + score.message);
}

LoadedSolution choose(const Instance& instance, const FiledSolution& filed,
                      const std::string& wanted) {
    const auto named = std::ranges::find(filed.readings, wanted, &Reading::name);
    const bool decided = named != filed.readings.end();
    const Reading& chosen = decided ? *named : filed.readings.front();
    LoadedSolution loaded{.solution = chosen.solution,
                          .score = instance.score(chosen.solution),
                          .tour_alone = filed.tour_alone,
                          .warnings = filed.warnings};
    loaded.readings.push_back({chosen.name, loaded.score});
    std::vector<std::string> results{describe(chosen, loaded.score)};
    bool rival_feasible = false;
    for (const Reading& other : filed.readings) {
        if (&other == &chosen || other.on_request) continue;
        const Score score = instance.score(other.solution);
        if (same_result(score, loaded.score)) continue;
        loaded.readings.push_back({other.name, score});
        results.push_back(describe(other, score));
        rival_feasible = rival_feasible || score.feasible;
    }
    if (loaded.readings.size() == 1) loaded.readings.clear();
    if (decided) return loaded;
    if (!filed.doubt.empty())
        throw InputError(fmt::format("{}: {}. Or choose a reading: {}", filed.place, filed.doubt,
                                     fmt::join(results, "; ")));
    if (results.size() > 1)
        (rival_feasible ? loaded.warnings : loaded.notes)
            .push_back(fmt::format("{}: {}, and the first reading is taken: {}", filed.place,
                                   rival_feasible ? "the solution is ambiguous"
                                                  : "the solution is feasible in one reading only",
                                   fmt::join(results, "; ")));
    return loaded;
}

}  // namespace

void check_reading(const Instance& instance, const std::string& reading) {
    if (reading.empty()) return;
    if (with_tours(instance) == nullptr)
        throw InputError("this problem's solutions are read in one way only; leave out --reading");
    const std::vector<std::string> names = with_tours(instance)->reading_names();
    if (std::ranges::count(names, reading) == 0)
        throw InputError(fmt::format("--reading is '{}', but must be one of {}", reading,
                                     fmt::join(names, ", ")));
}

std::vector<LoadedSolution> load_solutions(const Instance& instance, const std::string& file,
                                           const std::string& reading) {
    check_reading(instance, reading);
    const std::string bytes = read_file(file);
    if (with_tours(instance) == nullptr) {
        const Solution solution = instance.read_solution(bytes, file);
        return {{solution, instance.score(solution)}};
    }
    std::vector<LoadedSolution> solutions;
    for (const FiledSolution& filed : with_tours(instance)->read_solutions(bytes, file))
        solutions.push_back(choose(instance, filed, reading));
    return solutions;
}

const LoadedSolution& best_of(const std::vector<LoadedSolution>& solutions, bool maximise) {
    return *std::ranges::max_element(solutions, {}, [&](const LoadedSolution& each) {
        const Score& score = each.score;
        return std::pair(score.feasible,
                         score.feasible ? (maximise ? score.objective : -score.objective) : 0);
    });
}

LoadedSolution load_start(const Instance& instance, const std::string& file,
                          const std::string& reading, bool maximise) {
    const std::vector<LoadedSolution> solutions = load_solutions(instance, file, reading);
    LoadedSolution start = best_of(solutions, maximise);
    if (!start.score.feasible)
        throw InputError(fmt::format("{} is not a feasible start: {}{}{}", file,
                                     start.score.message, start.warnings.empty() ? "" : "\n",
                                     fmt::join(start.warnings, "\n")));
    if (solutions.size() > 1)
        start.notes.push_back(fmt::format("{} holds {} solutions; the search starts from the best.",
                                          file, solutions.size()));
    if (!start.tour_alone) return start;
    const Solution completed = with_tours(instance)->complete_tour(start.solution);
    const Score score = instance.score(completed);
    if (!score.feasible || (maximise ? 1 : -1) * (score.objective - start.score.objective) <= 0)
        return start;
    start.notes.push_back(
        fmt::format("{} holds a tour alone; packed, it starts at {:.12g}.", file, score.objective));
    start.solution = completed;
    start.score = score;
    return start;
}

void check_has_tours(const Instance& instance) {
    if (with_tours(instance) == nullptr)
        throw InputError("only the built-in problems' solutions have a tour; leave out --tour");
}

std::string tsplib_tour(const Instance& instance, const Solution& solution) {
    check_has_tours(instance);
    return text::write_tsplib_tour(instance.name(), with_tours(instance)->tour_of(solution));
}

}  // namespace coevo::engine
