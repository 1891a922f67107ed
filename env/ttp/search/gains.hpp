#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "env/ttp/search/lanes.hpp"
#include "env/ttp/search/state.hpp"

// What a move gains: bounded in O(1), or summed exactly. Time is convex in load, so Jensen's
// inequality bounds the new time of a stretch of old edges from their prefix sums alone.
namespace coevo::ttp::detail {

/// With A = positions first..middle and B = middle + 1..last, and r for reversed.
enum Kind : int { none, one_item, two_items, reverse, b_a, br_a, b_ar, ar_br };

/// An item move holds its items in `first` and `last`.
struct Move {
    Kind kind = none;
    int first = 0;
    int middle = 0;
    int last = 0;

    bool on_route() const { return kind >= reverse; }
    /// For the kinds that have two.
    std::array<Piece, 2> two_pieces() const {
        const Piece a{first, middle, kind >= b_ar};
        const Piece b{middle + 1, last, kind == br_a || kind == ar_br};
        return kind == ar_br ? std::array{a, b} : std::array{b, a};
    }
    /// Calls `action` with an array of a route move's pieces, in their new order.
    template <class Action>
    [[gnu::always_inline]] auto with_pieces(Action action) const {
        if (kind == reverse) return action(std::array{Piece{first, last, true}});
        return action(two_pieces());
    }
};

/// Puts positions first..last behind position `after`; empty if they are there already.
inline Move shift_move(int first, int last, int after, bool reversed) {
    if (after > last) return {reversed ? b_ar : b_a, first, last, after};
    if (after < first - 1) return {reversed ? br_a : b_a, after + 1, first - 1, last};
    return {};
}

/// A lower bound on the time of edges from..to - 1 when each load W becomes c + W, or c - W if
/// mirrored, for c = offset. For weights a and numbers x > 0, Jensen's inequality for 1 / x gives
///
///     sum of a / x  >=  (sum of a)^2 / sum of a x
///
/// With D, M, T and G the sums of d, d W, d / v and d / v^2, and v' an edge's new speed:
///
///     mirrored:   a = d,      x = v'       time >= D^2 / ((max_speed - nu c) D + nu M)
///     otherwise:  a = d / v,  x = v' / v   time >= T^2 / (T - nu c G)
///
/// The second is exact at c = 0, and never below the tangent there, T + nu c G.
struct Bounded {
    [[gnu::always_inline]] static double time(const State& state, int from, int to, double offset,
                                              bool mirrored) {
        const Model& model = state.model();
        const Sums sums = state.between(from, to);
        const double top = mirrored ? sums.length : sums.time;
        const double bottom = mirrored ? sums.length * model.speed(offset) + model.nu * sums.moment
                                       : sums.time - model.nu * offset * sums.slope;
        return bottom > 0 ? top * top / bottom : 0;
    }
};

/// Closer than Bounded on long stretches, where the load varies much.
struct BoundedInParts {
    static constexpr int parts = 8;
    static double time(const State& state, int from, int to, double offset, bool mirrored) {
        const int step = std::max(32, (to - from) / parts + 1);
        double time = 0;
        for (int k = from; k < to; k += step)
            time += Bounded::time(state, k, std::min(to, k + step), offset, mirrored);
        charge(3 * parts);
        return time;
    }
};

/// The time that Bounded bounds: the sum of d / (max_speed - nu (c +- W)), edge by edge.
struct Exact {
    static double time(const State& state, int from, int to, double offset, bool mirrored) {
        const Model& model = state.model();
        if (offset == 0 && !mirrored) return state.between(from, to).time;
        charge(10 + (to - from) / 5);
        return travel_time(state.edges() + from, state.loads() + from, to - from,
                           model.speed(offset), mirrored ? model.nu : -model.nu);
    }
};

/// R * (old time - new time) when positions first..last are refilled with `pieces`. The same items
/// are picked there, so no load outside changes. If the thief reaches a piece with load L, a load W
/// inside it becomes W + (L - entry) or, reversed, (L + exit) - W, where entry and exit were the
/// loads before and after it. The edges that join the pieces are timed exactly.
template <class Method, class Pieces>
[[gnu::always_inline]] inline double pieces_gain(const State& state, int first, int last,
                                                 const Pieces& pieces) {
    const Model& model = state.model();
    double load = state.load(first - 1);
    int previous = state.city(first - 1);
    double time = 0;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
        const Piece& piece = pieces[k];
        const double join = model.distance(previous, state.city(piece.head()));
        time += k == 0 ? join * state.pace(first - 1) : join / model.speed(load);
        const double entry = state.load(piece.first - 1);
        const double exit = state.load(piece.last);
        time += Method::time(state, piece.first, piece.last,
                             piece.reversed ? load + exit : load - entry, piece.reversed);
        load += exit - entry;
        previous = state.city(piece.tail());
    }
    time += model.distance(previous, state.city_after(last)) * state.pace(last);
    return model.rent * (state.before(last + 1).time - state.before(first - 1).time - time);
}

template <class Method>
[[gnu::always_inline]] inline double route_gain(const State& state, const Move& move) {
    if (move.kind == reverse) {
        charge(state.model().piece_work);
        return pieces_gain<Method>(state, move.first, move.last,
                                   std::array{Piece{move.first, move.last, true}});
    }
    charge(2 * state.model().piece_work);
    return pieces_gain<Method>(state, move.first, move.last, move.two_pieces());
}

/// Of flipping distinct items, given in the order of their positions: the change in profit, less R
/// times that in time. From one item's city to the next, every load is shifted by the same amount,
/// the signed weights of the items so far.
template <class Method>
double flips_gain(const State& state, std::span<const int> items) {
    const Model& model = state.model();
    charge(6 * std::ssize(items));
    double profit = 0;
    double offset = 0;
    double time = 0;
    for (std::size_t k = 0; k < items.size(); ++k) {
        const ItemInfo& item = model.items[items[k]];
        const double sign = state.picked(items[k]) ? -1 : 1;
        profit += sign * item.profit;
        offset += sign * item.weight;
        const int from = state.position(item.city);
        const int to = k + 1 < items.size() ? state.item_position(items[k + 1]) : state.size();
        if (from == to) continue;
        if (state.load(to - 1) + offset > model.capacity) return impossible;
        time += Method::time(state, from, to, offset, false) - state.between(from, to).time;
    }
    return profit - model.rent * time;
}

/// Whether a route move gains more than min_gain, by the cheapest test that can tell.
[[gnu::always_inline]] inline bool route_gains(const State& state, const Move& move,
                                               double min_gain) {
    ++coevo_meter.moves_tested;
    const double needed = min_gain + state.noise();
    if (!(route_gain<Bounded>(state, move) > needed)) return false;
    if (move.last - move.first > 256 && !(route_gain<BoundedInParts>(state, move) > needed))
        return false;
    return route_gain<Exact>(state, move) > needed;
}

/// Likewise for flipping distinct items, which it puts in the order of their positions.
inline bool flips_gain_more(const State& state, std::span<int> items, double min_gain) {
    ++coevo_meter.moves_tested;
    for (std::size_t k = 1; k < items.size(); ++k)
        for (std::size_t j = k;
             j > 0 && state.item_position(items[j]) < state.item_position(items[j - 1]); --j)
            std::swap(items[j], items[j - 1]);
    const double needed = min_gain + state.noise();
    return flips_gain<Bounded>(state, items) > needed && flips_gain<Exact>(state, items) > needed;
}

}  // namespace coevo::ttp::detail
