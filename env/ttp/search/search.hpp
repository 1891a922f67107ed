#pragma once

#include <bit>
#include <coevo/ttp.hpp>
#include <span>
#include <vector>

#include "env/ttp/search/gains.hpp"
#include "env/ttp/search/margin.hpp"
#include "env/ttp/search/state.hpp"

namespace coevo::ttp::detail {

/// The cities that a descent has yet to look at, first in first out.
class AwakeCities {
public:
    explicit AwakeCities(int n) : held_(n), ring_(n) {}
    bool empty() const { return count_ == 0; }
    void push(int city) {
        if (held_[city] != 0) return;
        held_[city] = 1;
        const std::size_t end = front_ + count_++;
        ring_[end < ring_.size() ? end : end - ring_.size()] = city;
    }
    int pop() {
        const int city = ring_[front_];
        if (++front_ == ring_.size()) front_ = 0;
        --count_;
        held_[city] = 0;
        return city;
    }
    std::size_t size() const { return count_; }
    /// Forgets all but the `count` that have waited longest.
    void truncate(std::size_t count) {
        for (; count_ > count; --count_) held_[ring_[(front_ + count_ - 1) % ring_.size()]] = 0;
    }

private:
    std::vector<std::uint8_t> held_;
    std::vector<int> ring_;
    std::size_t front_ = 0;
    std::size_t count_ = 0;
};

/// What a WorkingSolution holds.
struct Search {
    Search(const Model& model, Rng& rng, const Tour& tour, const Packing& packing)
        : state(model, tour, packing), awake(model.n), rng(&rng) {
        wake_all();
    }

    static Move unwrap(TtpMove move) {
        return {static_cast<Kind>(move.kind_), move.first_, move.middle_, move.last_};
    }
    static TtpMove wrap(Move move) { return std::bit_cast<TtpMove>(move); }

    void assign(const Tour& tour, const Packing& packing) {
        state.assign(tour, packing);
        margin.expire();
        wake_all();
    }
    void wake_all() {
        charge(state.size());
        for (const int city : state.tour()) awake.push(city);
    }
    /// State::rearrange, which also wakes the cities at the ends of the pieces.
    void apply_pieces(int first, int last, std::span<const Piece> pieces) {
        awake.push(state.city(first - 1));
        awake.push(state.city_after(last));
        for (const Piece& piece : pieces) {
            awake.push(state.city(piece.first));
            awake.push(state.city(piece.last));
        }
        state.rearrange(first, last, pieces);
    }
    void apply_route(const Move& move) {
        move.with_pieces([&](const auto& pieces) { apply_pieces(move.first, move.last, pieces); });
    }
    void apply_flips(std::span<const int> items) {
        for (const int item : items) awake.push(state.model().items[item].city);
        state.flip(items);
    }
    [[gnu::always_inline]] bool try_route(const Move& move, double min_gain) {
        if (move.kind == none || !route_gains(state, move, min_gain)) return false;
        apply_route(move);
        return true;
    }
    bool try_flips(std::span<int> items, double min_gain) {
        if (!flips_gain_more(state, items, min_gain)) return false;
        apply_flips(items);
        return true;
    }

    State state;
    Margin margin;
    AwakeCities awake;
    Rng* rng;
};

}  // namespace coevo::ttp::detail
