#include "env/tsp/array_tour.hpp"

#include <algorithm>

namespace coevo::tsp {

ArrayTour::ArrayTour(std::vector<int> order)
    : size_(static_cast<int>(order.size())),
      order_(std::move(order)),
      position_(order_.size()),
      committed_(order_) {
    for (int k = 0; k < size_; ++k) position_[order_[k]] = k;
}

void ArrayTour::gather(int position, int count, int direction) {
    if (direction > 0) {
        const int head = std::min(count, size_ - position);
        moved_.insert(moved_.end(), order_.begin() + position, order_.begin() + position + head);
        moved_.insert(moved_.end(), order_.begin(), order_.begin() + (count - head));
    } else {
        const int head = std::min(count, position + 1);
        const auto first = order_.rend() - 1 - position;
        moved_.insert(moved_.end(), first, first + head);
        moved_.insert(moved_.end(), order_.rbegin(), order_.rbegin() + (count - head));
    }
}

int ArrayTour::rearrange(Frame frame, std::span<const Piece> pieces) {
    const auto place = [&](int offset) { return wrap(frame.origin + offset * frame.direction); };
    const auto count = static_cast<int>(pieces.size());
    const auto longest = std::ranges::max_element(pieces, {}, &Piece::size);
    const auto index = static_cast<int>(longest - pieces.begin());
    // The new tour is read in the direction in which the longest piece ascends in the array.
    const int reading = longest->step() * frame.direction;

    moved_.clear();
    for (int k = 1; k < count; ++k) {
        Piece piece = pieces[(index + count + k * reading) % count];
        if (reading < 0) piece = piece.reversed();
        gather(place(piece.from), piece.size(), piece.step() * frame.direction);
    }
    const int start = wrap(place(reading > 0 ? longest->to : longest->from) + 1);
    const auto total = static_cast<int>(moved_.size());
    const int head = std::min(total, size_ - start);
    const auto write = [&](int first, int last, const int* nodes) {
        if (first == last) return;
        std::copy_n(nodes, last - first, order_.begin() + first);
        int* const position = position_.data();
        for (int k = first; k < last; ++k) position[nodes[k - first]] = k;
        changed_.emplace_back(first, last);
    };
    write(start, start + head, moved_.data());
    write(0, total - head, moved_.data() + head);
    return total;
}

template <class Action>
int ArrayTour::drain_changes(Action action) {
    std::ranges::sort(changed_);
    int done = 0;
    int written = 0;
    for (const auto& [begin, end] : changed_) {
        const int first = std::max(begin, done);
        if (first >= end) continue;
        action(first, end);
        written += end - first;
        done = end;
    }
    changed_.clear();
    return written;
}

int ArrayTour::commit() {
    return drain_changes([this](int first, int last) {
        std::copy(order_.begin() + first, order_.begin() + last, committed_.begin() + first);
    });
}

int ArrayTour::roll_back() {
    return drain_changes([this](int first, int last) {
        std::copy(committed_.begin() + first, committed_.begin() + last, order_.begin() + first);
        for (int k = first; k < last; ++k) position_[order_[k]] = k;
    });
}

}  // namespace coevo::tsp
