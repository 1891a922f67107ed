#include "env/ttp/search/route_search.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "env/ttp/search/deep_move.hpp"
#include "env/ttp/search/item_search.hpp"

namespace coevo::ttp::detail {
namespace {

/// One end of a tour edge, as 2 * edge for the end that is left and 2 * edge + 1 for the one that
/// is reached. `end ^ 1` is the other end.
using End = int;

End end_at(const State& state, int city, int arriving) {
    const int position = state.position(city);
    const int end = 2 * position - arriving;
    return end < 0 ? 2 * state.size() - 1 : end;
}

int city_of(const State& state, End end) {
    const int position = (end + 1) >> 1;
    return state.city(position < state.size() ? position : 0);
}

/// Cuts at two ends of the same side and joins them.
Move two_opt(End a, End b) {
    const int first = (std::min(a, b) >> 1) + 1;
    const int last = std::max(a, b) >> 1;
    return first < last ? Move{reverse, first, 0, last} : Move{};
}

/// Cuts the edges at a, b and c, and joins a to b, b's other end to c, and c's other end to a's.
/// Empty unless that gives a tour with three new edges.
Move three_opt(End a, End b, End c) {
    const int x = a >> 1;
    const int y = b >> 1;
    const int z = c >> 1;
    if (x == y || y == z || x == z) return {};
    // Number the six ends along the tour. The partners of the outer two decide the kind.
    const int ra = 2 * ((x > y) + (x > z)) + (a & 1);
    const int rb = 2 * ((y > x) + (y > z)) + (b & 1);
    const int rc = 2 * ((z > x) + (z > y)) + (c & 1);
    std::array<int, 6> partner{};
    for (const auto& [from, to] : {std::pair(ra, rb), {rb ^ 1, rc}, {rc ^ 1, ra ^ 1}}) {
        partner[from] = to;
        partner[to] = from;
    }
    static constexpr auto kinds = [] {
        std::array<std::array<Kind, 6>, 6> table{};
        table[3][2] = b_a;
        table[4][2] = br_a;
        table[3][1] = b_ar;
        table[2][3] = ar_br;
        return table;
    }();
    const int low = std::min({x, y, z});
    const int high = std::max({x, y, z});
    return {kinds[partner[0]][partner[5]], low + 1, x + y + z - low - high, high};
}

/// Moves first..last into the edge of `target`, with its city at position `joined` next to it.
Move or_opt(int first, int last, int joined, End target) {
    const bool leads = (target & 1) == 0;
    return shift_move(first, last, target >> 1, first < last && leads != (joined == first));
}

/// Local search by 2-opt (Croes, 1958), Or-opt (Or, 1976) and 3-opt (Lin, 1965) moves that add a
/// candidate edge. Only cities whose edges have changed are looked at again, as with Bentley's
/// don't-look bits (1992). Moves are judged on the true objective, by gains.hpp.
class Descent {
public:
    Descent(Search& search, const Neighborhood& neighborhood)
        : search_(search),
          state_(search.state),
          model_(state_.model()),
          limits_(neighborhood),
          deep_(search, neighborhood.depth, neighborhood.reach) {}

    void run() {
        while (!search_.awake.empty() && !share_spent()) {
            const int city = search_.awake.pop();
            if (limits_.items) improve_items_at(search_, city);
            if (model_.rent == 0) continue;
            if ((limits_.depth > 0 ? deep_.improve(city) : try_2opt(city)) || try_or_opt(city) ||
                (limits_.three_opt && try_3opt(city)))
                search_.awake.push(city);
        }
    }

private:
    bool try_2opt(int city) {
        for (const int side : {0, 1}) {
            const End end = end_at(state_, city, side);
            for (const Model::Neighbor& near : model_.near(city, limits_.neighbors))
                if (search_.try_route(two_opt(end, end_at(state_, near.city, side)), 0))
                    return true;
        }
        return false;
    }

    /// Cities that Or-opt may move, with what taking them out saves.
    struct Segment {
        int first;
        int last;
        int loose;  ///< The city at its other end.
        double inside;
        double slowing;
        double later_saved;
        double earlier_saved;
        double slope_after;
        double slope_before;
    };

    Segment segment(int first, int last, int joined) const {
        const double closing = model_.distance(state_.city(first - 1), state_.city_after(last));
        const Sums before = state_.before(first - 1);
        const Sums after = state_.before(last + 1);
        const double saved = after.time - before.time;
        return {first,
                last,
                state_.city(first + last - joined),
                after.length - before.length - state_.edge(first - 1) - state_.edge(last),
                model_.nu * (state_.load(last) - state_.load(first - 1)),
                saved - closing * state_.pace(first - 1),
                saved - closing * state_.pace(last),
                after.slope,
                before.slope};
    }

    bool try_or_opt(int city) {
        const int at = state_.position(city);
        if (at == 0) return false;
        std::array<Segment, 8> segments;
        std::size_t count = 0;
        const int longest = std::min(limits_.max_segment, model_.n);
        for (int extra = 0; extra < longest; ++extra) {
            if (at + extra < model_.n) segments[count++] = segment(at, at + extra, at);
            if (extra > 0 && at - extra >= 1) segments[count++] = segment(at - extra, at, at);
            if (count + 2 <= segments.size() && extra + 1 < longest) continue;
            if (try_segments({segments.data(), std::exchange(count, 0)}, at)) return true;
        }
        return false;
    }

    /// The time saved, to first order and at hopeful speeds, if `path` replaces that edge.
    double insertion_gain(const Segment& segment, int edge, double path) const {
        const double pace = state_.pace(edge);
        const double moved =
            edge > segment.last
                ? segment.later_saved + segment.slowing * (state_.before(edge).slope -
                                                           segment.slope_after + path * pace * pace)
                : segment.earlier_saved -
                      segment.slowing * (segment.slope_before - state_.before(edge + 1).slope);
        return moved - (path - state_.edge(edge)) * pace;
    }

    /// Only insertions with a positive insertion_gain get a proper test. Most edges are passed over
    /// for all segments at once, supposing that the second new edge is no shorter than the first:
    /// the other insertions are found from their other end.
    bool try_segments(std::span<const Segment> segments, int joined) {
        const double own_pace = state_.pace(joined);
        const double own_slope = state_.before(joined).slope;
        double saved = 0;
        double inside = 0;
        double slowing = 0;
        for (const Segment& segment : segments) {
            saved = std::max(saved, segment.later_saved - segment.inside * own_pace);
            inside = std::max(inside, segment.inside);
            slowing = std::max(slowing, segment.slowing);
        }
        const auto neighbors = model_.near(state_.city(joined), limits_.neighbors);
        charge((4 + model_.piece_work) * std::ssize(segments) + 7 * std::ssize(neighbors));
        coevo_meter.moves_tested += 2 * std::ssize(neighbors) * std::ssize(segments);
        for (const Model::Neighbor& near : neighbors) {
            const int there = state_.position(near.city);
            const int place = there > 0 ? there : model_.n - 1;
            const double relief =
                slowing * std::max(0.0, state_.before(place + 1).slope - own_slope);
            for (const End target : {2 * there, there > 0 ? 2 * there - 1 : 2 * model_.n - 1}) {
                const int edge = target >> 1;
                const double pace = state_.pace(edge);
                if ((2.0 * near.distance - state_.edge(edge)) * pace >=
                    saved + relief + inside * std::max(0.0, own_pace - pace))
                    continue;
                const int other = city_of(state_, target ^ 1);
                charge(6 * std::ssize(segments));
                for (const Segment& segment : segments) {
                    if (edge >= segment.first - 1 && edge <= segment.last) continue;
                    const double path =
                        near.distance + segment.inside + model_.distance(segment.loose, other);
                    if (insertion_gain(segment, edge, path) > 0 &&
                        search_.try_route(or_opt(segment.first, segment.last, joined, target), 0))
                        return true;
                }
            }
        }
        return false;
    }

    /// Sequential moves under Lin and Kernighan's rule that every partial sum shortens the tour.
    /// The closed move may lengthen it a little, since it can still gain by its loads.
    bool try_3opt(int city) {
        for (const int side : {0, 1}) {
            const End a = end_at(state_, city, side);
            const double removed = state_.edge(a >> 1);
            for (const Model::Neighbor& near : model_.near(city, limits_.neighbors)) {
                if (near.distance >= removed) break;
                for (const int second_side : {0, 1}) {
                    const End b = end_at(state_, near.city, second_side);
                    if (try_closing(a, b, removed - near.distance + state_.edge(b >> 1)))
                        return true;
                }
            }
        }
        return false;
    }

    bool try_closing(End a, End b, double open_gain) {
        const int origin = city_of(state_, a ^ 1);
        const double allowance = state_.edge(a >> 1) / 4;
        charge(20);
        for (const Model::Neighbor& near : model_.near(city_of(state_, b ^ 1), limits_.neighbors)) {
            if (near.distance >= open_gain) break;
            charge(4 + model_.piece_work);
            for (const int side : {0, 1}) {
                const End c = end_at(state_, near.city, side);
                const double shortening = open_gain - near.distance + state_.edge(c >> 1) -
                                          model_.distance(city_of(state_, c ^ 1), origin);
                if (shortening + allowance <= 0) continue;
                charge(10);
                if (search_.try_route(three_opt(a, b, c), 0)) return true;
            }
        }
        return false;
    }

    Search& search_;
    const State& state_;
    const Model& model_;
    const Neighborhood limits_;
    DeepMove deep_;
};

/// Cuts one random word into several small choices.
class Choices {
public:
    explicit Choices(Rng& rng) : bits_(rng()) {}
    int below(int n) {
        const auto product = static_cast<unsigned __int128>(bits_) * static_cast<unsigned>(n);
        bits_ = static_cast<std::uint64_t>(product);
        return static_cast<int>(product >> 64);
    }
    int city(const Model& model, int wanted) { return wanted < 0 ? below(model.n) : wanted; }
    /// Nearer ones more often.
    int neighbor(const Model& model, int city) {
        const int rank = std::min(below(model.width), below(model.width));
        return model.near(city, model.width)[rank].city;
    }

private:
    std::uint64_t bits_;
};

constexpr int most_draws = 8;

/// Draws until a move is not empty.
template <class Draw>
Move draw_move(Search& search, std::int64_t work, Draw draw) {
    charge(2);
    if (search.state.size() < 3) return {};
    for (int attempt = 0; attempt < most_draws; ++attempt) {
        charge(work);
        Choices choices(*search.rng);
        if (const Move move = draw(search.state, search.state.model(), choices); move.kind != none)
            return move;
    }
    return {};
}

}  // namespace

void descend(Search& search, const Neighborhood& neighborhood) {
    charge(10);
    Descent(search, neighborhood).run();
}

Move random_2opt(Search& search, int city) {
    return draw_move(search, 13, [&](const State& state, const Model& model, Choices& choices) {
        const int from = choices.city(model, city);
        const int side = choices.below(2);
        return two_opt(end_at(state, from, side),
                       end_at(state, choices.neighbor(model, from), side));
    });
}

Move random_or_opt(Search& search, int max_segment, int city) {
    return draw_move(search, 18, [&](const State& state, const Model& model, Choices& choices) {
        const int from = choices.city(model, city);
        const int at = state.position(from);
        if (at == 0) return Move{};
        const int extra = choices.below(std::clamp(max_segment, 1, model.n));
        const int other =
            std::clamp(choices.below(2) == 0 ? at + extra : at - extra, 1, model.n - 1);
        const int to = choices.neighbor(model, from);
        return or_opt(std::min(at, other), std::max(at, other), at,
                      end_at(state, to, choices.below(2)));
    });
}

Move random_3opt(Search& search, int city) {
    return draw_move(search, 32, [&](const State& state, const Model& model, Choices& choices) {
        const auto end_of = [&](int of) { return end_at(state, of, choices.below(2)); };
        const int from = choices.city(model, city);
        const End a = end_of(from);
        const End b = end_of(choices.neighbor(model, from));
        return three_opt(a, b, end_of(choices.neighbor(model, city_of(state, b ^ 1))));
    });
}

Move random_bridge(Search& search, int max_segment, int city) {
    return draw_move(search, 8, [&](const State& state, const Model& model, Choices& choices) {
        const int middle = std::clamp(state.position(choices.city(model, city)), 1, model.n - 2);
        const int first = middle - choices.below(std::clamp(max_segment, 1, middle));
        const int last =
            middle + 1 + choices.below(std::clamp(max_segment, 1, model.n - 1 - middle));
        return Move{b_a, first, middle, last};
    });
}

}  // namespace coevo::ttp::detail
