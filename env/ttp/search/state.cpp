#include "env/ttp/search/state.hpp"

#include <algorithm>

namespace coevo::ttp::detail {

State::State(const Model& model, const Tour& tour, const Packing& packing)
    : model_(&model),
      n_(model.n),
      position_(n_),
      edge_(n_),
      load_(n_),
      pace_(n_),
      local_(n_ + 1),
      block_((n_ >> block_bits) + 1),
      base_(block_.size()),
      snapshots_(2, {{}, {}, {}, 0, IndexSet((n_ >> block_bits) + 1), IndexSet(model.m)}),
      moved_cities_(n_),
      moved_edges_(n_) {
    charge(2500 + std::int64_t{8} * n_);
    assign(tour, packing);
}

void State::assign(const Tour& tour, const Packing& packing) {
    model_->charge_pass(100 + std::int64_t{4} * n_ + model_->m);
    tour_ = tour;
    packing_ = packing;
    city_weight_.assign(n_, 0);
    profit_ = 0;
    for (int i = 0; i < model_->m; ++i) {
        const ItemInfo& item = model_->items[i];
        profit_ += item.profit * packing_[i];
        city_weight_[item.city] += item.weight * packing_[i];
    }
    for (int k = 0; k < n_; ++k) {
        position_[tour_[k]] = k;
        edge_[k] = model_->distance(tour_[k], city_after(k));
    }
    refresh(0, n_ - 1);
    sum_blocks(0);
    for (Snapshot& snapshot : snapshots_) {
        snapshot.tour = tour_;
        snapshot.edge = edge_;
        snapshot.packing = packing_;
        snapshot.profit = profit_;
        snapshot.blocks.clear();
        snapshot.items.clear();
    }
}

/// Recomputes loads and local sums from edge `first` through the block of `last`, and on through
/// later blocks for as long as their loads differ. Returns the first edge that it left alone.
int State::refresh(int first, int last) {
    const double max_speed = model_->max_speed;
    const double nu = model_->nu;
    double load = load_before(first);
    Sums sums = local_[first];
    int k = first;
    for (bool more = true; more && k < n_;) {
        const int block = k >> block_bits;
        const int end = std::min(n_, (block + 1) << block_bits);
        const double old_load = load_[end - 1];
        for (; k < end; ++k) {
            local_[k] = sums;
            load += city_weight_[tour_[k]];
            const double pace = 1 / (max_speed - nu * load);
            const double edge = edge_[k];
            load_[k] = load;
            pace_[k] = pace;
            sums = sums + Sums{edge, edge * load, edge * pace, edge * pace * pace};
        }
        block_[block] = sums;
        if (end % block_size != 0) local_[end] = sums;
        sums = {};
        more = k <= last || load != old_load;
    }
    charge(15 + 2 * (k - first));
    return k;
}

void State::sum_blocks(int first) {
    const int blocks = static_cast<int>(base_.size());
    Sums sums = base_[first >> block_bits];
    for (int block = first >> block_bits; block + 1 < blocks; ++block)
        base_[block + 1] = sums = sums + block_[block];
    total_ = before(n_);
    noise_ = 1e-12 * (model_->total_profit + model_->rent * total_.time);
    charge(5 + (blocks - (first >> block_bits)) * 2 / 3);
}

void State::touch(int first, int last) {
    for (Snapshot& snapshot : snapshots_)
        for (int block = first >> block_bits; block <= last >> block_bits; ++block)
            snapshot.blocks.insert(block);
}

void State::toggle(int item) {
    const ItemInfo& info = model_->items[item];
    const double sign = picked(item) ? -1 : 1;
    packing_[item] ^= 1;
    profit_ += sign * info.profit;
    city_weight_[info.city] += sign * info.weight;
    for (Snapshot& snapshot : snapshots_) snapshot.items.insert(item);
}

void State::rearrange(int first, int last, std::span<const Piece> pieces) {
    int* cities = moved_cities_.data();
    double* edges = moved_edges_.data();
    int previous = tour_[first - 1];
    for (const Piece& piece : pieces) {
        *edges++ = model_->distance(previous, tour_[piece.head()]);
        const int* from = tour_.data();
        if (piece.reversed) {
            cities = std::reverse_copy(from + piece.first, from + piece.last + 1, cities);
            edges = std::reverse_copy(&edge_[piece.first], &edge_[piece.last], edges);
        } else {
            cities = std::copy(from + piece.first, from + piece.last + 1, cities);
            edges = std::copy(&edge_[piece.first], &edge_[piece.last], edges);
        }
        previous = tour_[piece.tail()];
    }
    std::copy(moved_cities_.data(), cities, &tour_[first]);
    std::copy(moved_edges_.data(), edges, &edge_[first - 1]);
    edge_[last] = model_->distance(previous, city_after(last));
    for (int k = first; k <= last; ++k) position_[tour_[k]] = k;
    charge(50 + (last - first) * 3 / 4);
    touch(first - 1, last);
    refresh(first - 1, last);
    sum_blocks(first - 1);
}

void State::flip(std::span<const int> items) {
    if (items.empty()) return;
    int first = n_;
    int last = 0;
    for (const int item : items) {
        toggle(item);
        first = std::min(first, item_position(item));
        last = std::max(last, item_position(item));
    }
    charge(10 * std::ssize(items));
    refresh(first, last);
    sum_blocks(first);
}

void State::save(Level level) {
    Snapshot& snapshot = snapshots_[level];
    for (const int block : snapshot.blocks.members()) {
        const int first = block << block_bits;
        const int count = std::min(block_size, n_ - first);
        std::copy_n(&tour_[first], count, &snapshot.tour[first]);
        std::copy_n(&edge_[first], count, &snapshot.edge[first]);
    }
    for (const int item : snapshot.items.members()) snapshot.packing[item] = packing_[item];
    charge(8 + 8 * std::ssize(snapshot.blocks.members()) + std::ssize(snapshot.items.members()));
    snapshot.profit = profit_;
    snapshot.blocks.clear();
    snapshot.items.clear();
}

void State::restore(Level level) {
    Snapshot& snapshot = snapshots_[level];
    Snapshot& other = snapshots_[1 - level];
    std::vector<int>& blocks = snapshot.blocks.members();
    for (const int block : blocks) {
        const int first = block << block_bits;
        for (int k = first; k < std::min(first + block_size, n_); ++k) {
            tour_[k] = snapshot.tour[k];
            edge_[k] = snapshot.edge[k];
            position_[tour_[k]] = k;
        }
        other.blocks.insert(block);
    }
    for (const int item : snapshot.items.members()) {
        if (packing_[item] == snapshot.packing[item]) continue;
        toggle(item);
        snapshot.blocks.insert(item_position(item) >> block_bits);
    }
    profit_ = snapshot.profit;
    charge(15 + 18 * std::ssize(blocks) + 8 * std::ssize(snapshot.items.members()));
    std::ranges::sort(blocks);
    int fresh = 0;
    for (const int block : blocks)
        if (const int first = block << block_bits; first >= fresh) fresh = refresh(first, first);
    if (!blocks.empty()) sum_blocks(blocks.front() << block_bits);
    snapshot.blocks.clear();
    snapshot.items.clear();
}

}  // namespace coevo::ttp::detail
