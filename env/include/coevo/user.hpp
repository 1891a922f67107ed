#pragma once

// What the header of a user's problem includes.

#include <algorithm>
#include <cmath>
#include <coevo/math.hpp>
#include <coevo/runtime.hpp>
#include <coevo/user/general/walk.hpp>
#include <coevo/user/input.hpp>
#include <cstdint>
#include <limits>
#include <numeric>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace coevo {

struct NoNotes {};

/// What operators pass to each other, in the fields of `Notes`, and to the evaluator.
template <class Solution, class Notes>
struct SharedInformation : Notes {
    static constexpr std::size_t most_suggestions = 16;

    /// Offers a whole solution. After this call of the operator it is checked and scored, and kept
    /// if it is better. The latest 16 of a call count.
    void suggest(Solution solution) {
        if (suggestions.size() >= most_suggestions) suggestions.erase(suggestions.begin());
        suggestions.push_back(std::move(solution));
    }

    std::vector<Solution> suggestions;
};

/// The base of a problem's FastEnv. A trajectory has one, so its members last from call to call.
template <class Instance, class Solution, class Notes = NoNotes>
class ProblemEnv : public SearchEnv {
public:
    ProblemEnv(const Instance& data, bool maximise) : instance(data), maximise_(maximise) {}

    const Instance& instance;
    SharedInformation<Solution, Notes> shared;

    /// The objective, or the worst infinity when the solution is not feasible.
    double evaluate(const Solution& solution) const {
        ++coevo_meter.moves_tested;
        if (check_solution(instance, solution).empty()) return score_solution(instance, solution);
        const double infinity = std::numeric_limits<double>::infinity();
        return maximise_ ? -infinity : infinity;
    }
    /// The same, given the components in order.
    template <class... Components>
    double evaluate(const Components&... components) const {
        return evaluate(Solution{components...});
    }

    /// The general search's walk, which stands on the best solution so far or on its way from it.
    general::Walk& general_walk() {
        if (!general_walks) coevo_misuse("general_walk() works only in the FastEnv of a search");
        return general_walks->walk();
    }
    general::WalkSource* general_walks = nullptr;

private:
    bool maximise_;
};

}  // namespace coevo
