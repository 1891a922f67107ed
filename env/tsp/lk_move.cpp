#include "env/tsp/lk_move.hpp"

#include <algorithm>

namespace coevo::tsp {
namespace {

/// How many alternatives are tried at the first depths; deeper down, only the best.
constexpr std::array breadths{5, 3, 2};
constexpr int exchange_breadth = 5;
constexpr std::int64_t work_per_step = 30;
constexpr std::int64_t work_per_candidate = 9;

struct Step {
    std::int64_t gain;
    int freed;   ///< The new loose end.
    int offset;  ///< Of the neighbour that the old loose end is tied to.
    int detail;
};

/// The few steps of highest gain, the earlier first among equals.
class Shortlist {
public:
    explicit Shortlist(int limit) : limit_(limit) {}
    void offer(const Step& step) {
        if (count_ == limit_ && steps_[count_ - 1].gain >= step.gain) return;
        int at = count_ < limit_ ? count_++ : count_ - 1;
        for (; at > 0 && steps_[at - 1].gain < step.gain; --at) steps_[at] = steps_[at - 1];
        steps_[at] = step;
    }
    std::span<const Step> steps() const { return std::span(steps_).first(count_); }

private:
    std::array<Step, std::max(breadths[0], exchange_breadth)> steps_;
    int count_ = 0;
    int limit_;
};

}  // namespace

std::int64_t LkMove::find(Frame frame) {
    frame_ = frame;
    fixed_ = tour_.at(frame, -1);
    best_gain_ = 0;
    paths_[0].pieces[0] = {0, tour_.size() - 1};
    paths_[0].count = 1;
    const int loose = tour_.at(frame, 0);
    const std::int64_t gain = graph_.distance(fixed_, loose);
    if (!extend(0, loose, gain)) exchange_segments(loose, gain);
    return best_gain_;
}

bool LkMove::close_or_extend(int depth, int loose, std::int64_t gain) {
    const std::int64_t closed = gain - graph_.distance(loose, fixed_);
    if (closed > best_gain_) {
        best_gain_ = closed;
        best_ = paths_[depth];
    }
    if (depth < max_depth) extend(depth, loose, gain);
    return best_gain_ > 0;
}

bool LkMove::extend(int depth, int loose, std::int64_t gain) {
    const Path& path = paths_[depth];
    const int loose_offset = path.pieces[0].from;
    const auto near = graph_.candidates().of(loose);
    const std::int64_t* lengths = graph_.candidate_lengths(loose);
    Shortlist shortlist(depth < static_cast<int>(breadths.size()) ? breadths[depth] : 1);
    work_ += work_per_step;
    for (std::size_t k = 0; k < near.size() && gain - lengths[k] > best_gain_; ++k) {
        work_ += work_per_candidate + depth / 2;
        const int offset = tour_.offset(frame_, near[k]);
        // No edge of the old tour is added, and no added edge is removed.
        if (std::abs(offset - loose_offset) == 1 || near[k] == fixed_) continue;
        int index = 0;
        while (!path.pieces[index].holds(offset)) ++index;
        const Piece piece = path.pieces[index];
        if (offset == piece.from) continue;
        const int freed = tour_.at(frame_, offset - piece.step());
        shortlist.offer(
            {gain - lengths[k] + graph_.distance(near[k], freed), freed, offset, index});
    }
    for (const Step& step : shortlist.steps()) {
        Path& next = paths_[depth + 1];
        const int index = step.detail;
        const Piece cut = path.pieces[index];
        next.pieces[0] = {step.offset - cut.step(), cut.from};
        for (int k = 1; k <= index; ++k) next.pieces[k] = path.pieces[index - k].reversed();
        next.pieces[index + 1] = {step.offset, cut.to};
        for (std::size_t k = index + 1; k < path.count; ++k) next.pieces[k + 1] = path.pieces[k];
        next.count = path.count + 1;
        if (close_or_extend(depth + 1, step.freed, step.gain)) return true;
    }
    return false;
}

// The 3-opt moves that no chain of reversals reaches, Or-opt among them. The first added edge
// closes offsets 0..last into a cycle, which the second opens again.
bool LkMove::exchange_segments(int loose, std::int64_t gain) {
    const auto near = graph_.candidates().of(loose);
    const std::int64_t* lengths = graph_.candidate_lengths(loose);
    Shortlist shortlist(exchange_breadth);
    for (std::size_t k = 0; k < near.size() && gain > lengths[k]; ++k) {
        const int last = tour_.offset(frame_, near[k]);
        if (near[k] == fixed_) continue;
        const int after = tour_.at(frame_, last + 1);
        const std::int64_t opened = gain - lengths[k] + graph_.distance(near[k], after);
        const auto second = graph_.candidates().of(after);
        const std::int64_t* second_lengths = graph_.candidate_lengths(after);
        for (std::size_t j = 0; j < second.size() && opened > second_lengths[j]; ++j) {
            work_ += work_per_candidate;
            const int tied = tour_.offset(frame_, second[j]);
            if (tied >= last) continue;
            for (const int cut : {tied + 1, tied - 1}) {
                if (cut < 0) continue;
                const int freed = tour_.at(frame_, cut);
                const std::int64_t total =
                    opened - second_lengths[j] + graph_.distance(second[j], freed);
                shortlist.offer({total, freed, tied, last});
            }
        }
    }
    constexpr int depth = 2;
    for (const Step& step : shortlist.steps()) {
        const int tied = step.offset;
        const int last = step.detail;
        const bool forward = tour_.offset(frame_, step.freed) > tied;
        Path& path = paths_[depth];
        path.pieces[0] = forward ? Piece{tied + 1, last} : Piece{tied - 1, 0};
        path.pieces[1] = forward ? Piece{0, tied} : Piece{last, tied};
        path.pieces[2] = {last + 1, tour_.size() - 1};
        path.count = 3;
        if (close_or_extend(depth, step.freed, step.gain)) return true;
    }
    return false;
}

}  // namespace coevo::tsp
