#pragma once

#include <array>
#include <optional>
#include <vector>

#include "env/user/search/editor.hpp"

namespace coevo::general {

/// For a layer whose first column names its elements: where each one is, and beside which others
/// it has lost least. It takes the place of the distances that only the problem knows.
class Neighbours {
public:
    Neighbours(Editor& editor, int layer) : editor_(editor), layer_(layer) {}

    /// Whether hardly any name occurs twice.
    bool distinct();
    /// The element's name, or -1 if that number cannot be one.
    int name_at(Spot spot);
    std::optional<Spot> find(int name);
    /// -1 if none is known.
    int draw(int name, Rng& rng) const;
    /// A move that put the two side by side lost so much.
    void learn(int name, int other, double loss);
    /// Such a move was not feasible, which counts as this loss if they are neighbours already.
    void doubt(int name, int other, double loss);

private:
    struct Entry {
        int name = -1;
        double loss = infeasible;
    };

    void index();
    void remember(int name, int other, double loss);

    Editor& editor_;
    int layer_;
    std::int64_t indexed_ = -1;
    bool distinct_ = false;
    std::vector<int> numbers_;  ///< By name: the element's number, or -1.
    std::vector<std::array<Entry, 8>> entries_;
};

}  // namespace coevo::general
