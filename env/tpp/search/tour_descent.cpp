#include <algorithm>
#include <array>

#include "env/tpp/search/state.hpp"
#include "env/tsp/chained_lk.hpp"

namespace coevo::tpp::kernel {
namespace {

constexpr int work_per_candidate = 7;

/// Sequential 3-opt from one market, in Lin and Kernighan's names: the edges t1-t2, t3-t4 and
/// t5-t6 give way to t2-t3, t4-t5 and t6-t1. Asymmetric distances need `forward` false, for which
/// those are the directions in which the new edges are travelled.
class ThreeOpt {
public:
    ThreeOpt(State& state, int t2, bool forward)
        : state_(state),
          route_(state.route()),
          model_(*state.model),
          forward_(forward),
          t1_(previous(t2)),
          t2_(t2) {}

    /// Applies the first improving move that it finds.
    bool improve() {
        const int removed = model_.distance(t2_, t1_);
        for (const int t3 : state_.near_visited(t2_)) {
            const int gain = removed - model_.distance(t2_, t3);
            if (gain <= 0) break;
            count_test();
            if (t3 == next(t2_)) continue;
            if (model_.symmetric ? turn(t3, gain) : turn_asymmetric(t3)) return true;
            if (exchange(t3, gain)) return true;
        }
        return false;
    }

private:
    static void count_test() {
        charge(work_per_candidate);
        ++coevo_meter.moves_tested;
    }
    int next(int market) const {
        const int position = route_.position(market);
        return forward_ ? route_.after(position) : route_.before(position);
    }
    int previous(int market) const {
        const int position = route_.position(market);
        return forward_ ? route_.before(position) : route_.after(position);
    }
    /// Steps from t2 to a market.
    int offset(int market) const {
        const int ahead = route_.position(market) - route_.position(t2_);
        const int steps = forward_ ? ahead : -ahead;
        return steps < 0 ? steps + route_.size() : steps;
    }
    /// The position at which the leg between two adjacent markets starts.
    int leg(int a, int b) const {
        return route_.position(route_.after(route_.position(a)) == b ? a : b);
    }
    /// The 2-opt move that removes the edges a-b and c-d.
    void flip(int a, int b, int c, int d) {
        const int one = leg(a, b);
        const int other = leg(c, d);
        state_.reverse(std::min(one, other) + 1, std::max(one, other));
    }

    /// 2-opt, and the 3-opt moves that begin with it.
    bool turn(int t3, int gain) {
        const int t4 = previous(t3);
        gain += model_.distance(t4, t3);
        if (gain > model_.distance(t4, t1_)) {
            flip(t1_, t2_, t4, t3);
            return true;
        }
        for (const int t5 : state_.near_visited(t4)) {
            const int rest = gain - model_.distance(t4, t5);
            if (rest <= 0) break;
            count_test();
            if (t5 == t3 || t5 == t1_ || t5 == previous(t4)) continue;
            const int t6 = offset(t5) < offset(t4) ? next(t5) : previous(t5);
            if (rest + model_.distance(t6, t5) <= model_.distance(t6, t1_)) continue;
            flip(t1_, t2_, t4, t3);
            flip(t1_, t4, t5, t6);
            return true;
        }
        return false;
    }

    bool turn_asymmetric(int t3) {
        const int first = route_.position(t2_) + 1;
        const int last = route_.position(t3);
        if (last <= first || route_.reversal_delta(first, last) >= 0) return false;
        state_.reverse(first, last);
        return true;
    }

    /// Cuts t2..t3 in two, and exchanges the parts or reverses each.
    bool exchange(int t3, int gain) {
        const int t4 = next(t3);
        const int span = offset(t3);
        gain += model_.distance(t4, t3);
        for (const int t5 : state_.near_visited(t4)) {
            const int rest = gain - model_.distance(t4, t5);
            if (rest <= 0) break;
            count_test();
            const int steps = offset(t5);
            if (steps >= span) continue;
            if (const int t6 = next(t5);
                rest + model_.distance(t6, t5) > model_.distance(t6, t1_)) {
                std::array<int, 3> cuts{leg(t1_, t2_), leg(t3, t4), leg(t5, t6)};
                std::ranges::sort(cuts);
                state_.rotate(cuts[0] + 1, cuts[1] + 1, cuts[2] + 1);
                return true;
            }
            if (const int t6 = previous(t5);
                model_.symmetric && steps > 0 &&
                rest + model_.distance(t6, t5) > model_.distance(t6, t1_)) {
                flip(t1_, t2_, t6, t5);
                flip(t2_, t5, t3, t4);
                return true;
            }
        }
        return false;
    }

    State& state_;
    const Route& route_;
    const Model& model_;
    const bool forward_;
    const int t1_;
    const int t2_;
};

void chained_lin_kernighan(State& state, int kicks) {
    const Tour markets = state.route().tour();
    const int size = state.route().size();
    const tsp::Graph graph(size, [&](int a, int b) -> std::int64_t {
        return state.model->distance(markets[a], markets[b]);
    });
    charge(graph.work());
    tsp::Effort effort{(*state.rng)(), kicks};
    effort.stop = [](std::int64_t work) {
        charge(work);
        return share_spent();
    };
    Tour order(size);
    for (int p = 0; p < size; ++p) order[p] = p;
    order = tsp::chained_lk(graph, effort, order).tour;
    for (int& market : order) market = markets[market];
    state.reorder(order);
}

void iterated_three_opt(State& state, int kicks) {
    constexpr int longest_run = 12;
    const int size = state.route().size();
    improve_tour(state);
    Tour best = state.route().tour();
    std::int64_t shortest = state.route().length();
    for (int kick = 0; kick < kicks && !share_spent(); ++kick) {
        const int first = 1 + state.rng->below(size - 2);
        const int middle = first + 1 + state.rng->below(std::min(longest_run, size - 1 - first));
        state.rotate(first, middle,
                     middle + 1 + state.rng->below(std::min(longest_run, size - middle)));
        improve_tour(state);
        if (state.route().length() > shortest) {
            state.reorder(best);
        } else {
            best = state.route().tour();
            shortest = state.route().length();
        }
    }
}

}  // namespace

void improve_tour(State& state) {
    MarketQueue& queue = state.now.order_queue;
    while (!queue.empty() && !share_spent()) {
        const int market = queue.pop();
        charge(25);
        if (!state.route().visits(market) || state.route().size() < 3) continue;
        if (!ThreeOpt(state, market, false).improve() && state.model->symmetric)
            ThreeOpt(state, market, true).improve();
    }
}

void optimize_tour(State& state, int kicks) {
    constexpr int fewest_for_lin_kernighan = 8;
    if (state.route().size() < 3 || share_spent()) return;
    if (state.model->symmetric && state.route().size() >= fewest_for_lin_kernighan)
        chained_lin_kernighan(state, kicks);
    else
        iterated_three_opt(state, kicks);
}

}  // namespace coevo::tpp::kernel
