#pragma once

#include <array>
#include <span>

#include "env/ttp/search/search.hpp"

namespace coevo::ttp::detail {

/// Lin and Kernighan's variable-depth move (1973) on the true objective. As in tsp/lk_move.hpp, the
/// open path is a short list of pieces of the unchanged tour, and length decides which chains are
/// followed. But each tour that a chain can close into is judged with its loads, by gains.hpp.
class DeepMove {
public:
    static constexpr int most_depth = 12;

    /// A chain has up to `depth` steps, and cuts the tour within `reach` positions of its start.
    DeepMove(Search& search, int depth, int reach);

    /// Applies the best move of the first chain from `city` that gains; false if none does.
    bool improve(int city);

private:
    /// Positions from..to, walked backwards when from > to.
    struct Run {
        int from;
        int to;
        int step() const { return from <= to ? 1 : -1; }
    };
    /// From the loose end to the fixed one.
    struct Path {
        std::array<Run, most_depth + 4> runs;
        int count = 0;
    };
    /// A closed tour, as State::rearrange takes it.
    struct Change {
        std::array<Piece, most_depth + 5> pieces;
        int count = 0;
        int first = 0;
        int last = 0;
        std::span<const Piece> span() const { return std::span(pieces).first(count); }
    };

    bool extend(int depth, double gain);
    bool close_or_extend(int depth, double gain);
    Change as_change(const Path& path) const;
    bool judge(const Path& path);
    bool within_reach(int position) const;

    Search& search_;
    const State& state_;
    const Model& model_;
    const int depth_;
    const int reach_;
    int origin_ = 0;
    int fixed_ = 0;  ///< A city.
    double allowance_ = 0;
    double shortened_ = 0;
    double best_gain_ = 0;
    std::array<Path, most_depth + 1> paths_;
    Change best_;
};

}  // namespace coevo::ttp::detail
