#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/problem.hpp"

namespace coevo::text {

/// One way to understand a solution in a file.
struct Reading {
    std::string name;     ///< As --reading takes it.
    std::string meaning;  ///< Follows "with".
    Solution solution;
    bool on_request = false;  ///< Too unlikely to be mentioned unasked.
};

/// One solution of a file, in every way in which it can be read.
struct FiledSolution {
    std::string place;              ///< "file:line"
    std::vector<Reading> readings;  ///< Never empty. The first is the default, unless in doubt.
    std::string doubt;              ///< Why no reading can be the default.
    std::vector<std::string> warnings;
    bool tour_alone = false;
};

/// The default reading of the only solution. Throws InputError if there is no such thing.
const Solution& sole_solution(const std::vector<FiledSolution>& filed);

/// An instance whose solutions are built on a tour, and are exchanged with other solvers.
class TourInstance : public Instance {
public:
    /// At least one. Throws InputError for what cannot be read in any way.
    virtual std::vector<FiledSolution> read_solutions(std::string_view bytes,
                                                      const std::string& file) const = 0;
    /// Every name that a reading of this problem can have.
    virtual std::vector<std::string> reading_names() const = 0;
    /// From 0, without the return.
    virtual std::vector<int> tour_of(std::string_view solution) const = 0;
    /// A good solution on the tour of a feasible one, in its better direction. It runs kernels,
    /// so only one thread may call it at a time.
    virtual Solution complete_tour(std::string_view solution) const { return Solution(solution); }

    Solution read_solution(std::string_view bytes, const std::string& file) const final {
        return sole_solution(read_solutions(bytes, file));
    }
};

}  // namespace coevo::text
