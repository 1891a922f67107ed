#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "env/tsp/array_tour.hpp"
#include "env/tsp/graph.hpp"

namespace coevo::tsp {

/// Finds one Lin-Kernighan move. Removing a tour edge leaves a path with a fixed and a loose end;
/// each step ties the loose end to a neighbour and frees another. The path is a short list of
/// pieces of the unchanged tour, so a step costs O(depth) at any tour size and needs no undo.
///
/// With x the removed edges and y the added ones (Lin and Kernighan, 1973), the gain after i steps
/// is G[i] = sum of |x| - |y|. A chain goes on only while G[i] exceeds the best gain of a closed
/// tour so far, and closing it gains G[i] + |x[i + 1]| - d(loose end, fixed end).
class LkMove {
public:
    LkMove(const Graph& graph, const ArrayTour& tour, std::int64_t& work)
        : graph_(graph), tour_(tour), work_(work) {}

    /// The gain of a move that removes the edge before offset 0 of `frame`, or 0 if none is found.
    std::int64_t find(Frame frame);
    /// The move that find() found.
    std::span<const Piece> pieces() const { return {best_.pieces.data(), best_.count}; }

private:
    static constexpr int max_depth = 12;

    struct Path {
        std::array<Piece, max_depth + 4> pieces;
        std::size_t count = 0;
    };

    bool extend(int depth, int loose, std::int64_t gain);
    bool close_or_extend(int depth, int loose, std::int64_t gain);
    bool exchange_segments(int loose, std::int64_t gain);

    const Graph& graph_;
    const ArrayTour& tour_;
    std::int64_t& work_;
    Frame frame_;
    int fixed_ = 0;
    std::array<Path, max_depth + 1> paths_{};
    Path best_{};
    std::int64_t best_gain_ = 0;
};

}  // namespace coevo::tsp
