#include "env/ttp/search/block_tour.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "env/ttp/search/repacking.hpp"

namespace coevo::ttp::detail {
namespace {

constexpr int near_ends = 7;
/// Below 1, so that of two new links the shorter is still the better.
constexpr double forgiven_share = 0.75;

}  // namespace

BlockTour::BlockTour(Search& search, std::vector<int> cuts, double hope)
    : search_(search),
      model_(search.state.model()),
      outline_(search, std::move(cuts)),
      forgiven_(std::max(0.0, hope) * search.state.total().length / model_.n),
      own_halves_(ends()),
      links_(ends()),
      walked_(outline_.size()),
      walk_of_(outline_.size()),
      side_(outline_.size()) {
    std::vector<tsp::Point> points(ends());
    for (BlockEnd end = 0; end < ends(); ++end) points[end] = model_.points[outline_.city(end)];
    near_ = tsp::nearest_neighbors(points, near_ends);
    charge(near_.work + std::int64_t{10} * ends());
    for (BlockEnd exit = 1; exit < ends(); exit += 2) {
        const BlockEnd entry = (exit + 1) % ends();
        own_halves_[exit] = own_halves_[entry] = search.state.edge(outline_.piece(exit).last) / 2;
        join(exit, entry);
        exits_.push_back(exit);
    }
    journal_.clear();
    walk(0);
    order_ = walked_;
    first_value_ = value_ = outline_.rate(order_, 0, impossible);
    outline_.keep();
}

inline double BlockTour::hopeful_length(BlockEnd a, BlockEnd b) const {
    const double length = model_.distance(outline_.city(a), outline_.city(b));
    const double excess = std::max(0.0, length - own_halves_[a] - own_halves_[b]);
    return length - std::min(forgiven_share * excess, forgiven_);
}

void BlockTour::join(BlockEnd a, BlockEnd b) {
    const double length = hopeful_length(a, b);
    journal_.emplace_back(a, std::exchange(links_[a], {b, length}));
    journal_.emplace_back(b, std::exchange(links_[b], {a, length}));
}

void BlockTour::exchange(BlockEnd a, BlockEnd b) {
    const Link at_a = links_[a];
    const Link at_b = links_[b];
    join(a, b);
    join(at_a.mate, at_b.mate);
    lengthening_ += link(a) + link(at_a.mate) - at_a.length - at_b.length;
    charge(25);
}

void BlockTour::take_back() {
    for (; !journal_.empty(); journal_.pop_back())
        links_[journal_.back().first] = journal_.back().second;
    lengthening_ = 0;
}

/// Lists the cycle of block 0 backwards, from the end by which the thief returns to it.
int BlockTour::walk(BlockEnd from) {
    const int mark = ++walks_;
    int count = 0;
    for (BlockEnd entry = from; count == 0 || entry != from; ++count) {
        const auto [exit, length] = links_[entry];
        walked_[count] = {exit, length};
        walk_of_[exit >> 1] = mark;
        entry = exit ^ 1;
    }
    charge(10 + std::int64_t{2} * count);
    return count;
}

bool BlockTour::merge(int reached, int samples, double limit) {
    const int blocks = outline_.size();
    const bool inside = 2 * reached < blocks;
    const auto on_side = [&](int block) { return (walk_of_[block] == walks_) == inside; };
    int count = 0;
    for (int block = 0; block < blocks; ++block) {
        side_[count] = block;
        count += on_side(block);
    }
    const auto is_new = [&](BlockEnd end) {
        return std::ranges::count(journal_, end, &std::pair<BlockEnd, Link>::first) > 0;
    };
    double lowest = limit - lengthening_;
    std::pair best{-1, -1};
    charge(blocks + std::int64_t{15} * std::min(count, samples));
    for (int k = 0; k < std::min(count, samples); ++k) {
        const int block = side_[count <= samples ? k : search_.rng->below(count)];
        for (const BlockEnd a : {2 * block, 2 * block + 1})
            for (const BlockEnd b : near(a)) {
                if (on_side(b >> 1)) continue;
                charge(10);
                const double cost =
                    hopeful_length(a, b) + hopeful_length(mate(a), mate(b)) - link(a) - link(b);
                // Exchanging two new links would mostly restore the old ones.
                if (cost >= lowest || (is_new(a) && is_new(b))) continue;
                lowest = cost;
                best = {a, b};
            }
    }
    if (best.first >= 0) exchange(best.first, best.second);
    return best.first >= 0;
}

bool BlockTour::close(int samples, double limit) {
    if (lengthening_ > limit) return false;
    while (true) {
        const int reached = walk(order_.back().exit ^ 1);
        if (reached == outline_.size()) return true;
        if (share_spent() || !merge(reached, samples, limit)) return false;
    }
}

bool BlockTour::try_keep(double min_gain, bool turned) {
    const int blocks = outline_.size();
    int agreeing = 0;
    for (const Visit& visit : walked_) agreeing += exits_[visit.exit >> 1] == visit.exit;
    if ((2 * agreeing < blocks) != turned) walk(walked_.back().exit);
    const int same = outline_.common_visits(walked_, order_);
    charge(10 + blocks);
    if (same == blocks) return false;
    const double value = outline_.rate(walked_, same, value_ + min_gain);
    if (!(value > value_ + min_gain)) return false;
    outline_.keep();
    value_ = value;
    order_.swap(walked_);
    for (const Visit& visit : order_) exits_[visit.exit >> 1] = visit.exit;
    journal_.clear();
    lengthening_ = 0;
    return true;
}

void BlockTour::realise(std::span<const Visit> order) {
    State& state = search_.state;
    std::vector<Piece> pieces;
    for (int k = outline_.size() - 2; k >= 0; --k) pieces.push_back(outline_.piece(order[k].exit));
    int previous = 0;
    const auto wake_if_new = [&](int position) {
        if (const int apart = std::abs(position - previous); apart == 1 || apart == model_.n - 1)
            return;
        search_.awake.push(state.city(previous));
        search_.awake.push(state.city(position));
    };
    for (const Piece& piece : pieces) {
        wake_if_new(piece.head());
        previous = piece.tail();
    }
    wake_if_new(0);
    charge(20 * std::ssize(pieces));
    state.rearrange(1, model_.n - 1, pieces);
    outline_.rate(order, 0, impossible);
    outline_.keep();
    repack_at_prices(search_, outline_.prices(order, state), outline_.final_load());
}

}  // namespace coevo::ttp::detail
