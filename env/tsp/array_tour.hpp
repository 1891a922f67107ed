#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>
#include <utility>
#include <vector>

namespace coevo::tsp {

/// Numbers a tour's nodes 0..n-1 from the position `origin` on, in either direction.
struct Frame {
    int origin = 0;
    int direction = 1;
};

/// A stretch of the tour, as offsets in a frame. It is walked backwards when from > to.
struct Piece {
    int from;
    int to;

    int size() const { return std::abs(to - from) + 1; }
    int step() const { return from <= to ? 1 : -1; }
    bool holds(int offset) const { return std::int64_t{offset - from} * (offset - to) <= 0; }
    Piece reversed() const { return {to, from}; }
};

/// A cyclic tour that changes by whole k-opt moves and can return to its last commit.
class ArrayTour {
public:
    explicit ArrayTour(std::vector<int> order);

    int size() const { return size_; }
    int position(int node) const { return position_[node]; }
    int offset(Frame frame, int node) const {
        const int ahead = (position_[node] - frame.origin) * frame.direction;
        return ahead < 0 ? ahead + size_ : ahead;
    }
    /// For an offset in -n..n.
    int at(Frame frame, int offset) const {
        return order_[wrap(frame.origin + offset * frame.direction)];
    }
    const std::vector<int>& order() const { return order_; }

    // Each of these returns how many positions it wrote.

    /// Joins the pieces, which cover the tour, in their order. The longest stays where it is.
    int rearrange(Frame frame, std::span<const Piece> pieces);
    int commit();
    int roll_back();

private:
    int wrap(int position) const {
        if (position < 0) return position + size_;
        return position >= size_ ? position - size_ : position;
    }
    void gather(int position, int count, int direction);
    template <class Action>
    int drain_changes(Action action);

    int size_;
    std::vector<int> order_;
    std::vector<int> position_;
    std::vector<int> committed_;
    std::vector<std::pair<int, int>> changed_;  ///< Half-open ranges of positions.
    std::vector<int> moved_;
};

}  // namespace coevo::tsp
