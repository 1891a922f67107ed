#include "env/ttp/search/deep_move.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace coevo::ttp::detail {
namespace {

/// How many alternatives are tried at the first depths; deeper down, only the best.
constexpr std::array breadths{4, 2};

struct Step {
    double gain;
    int position;  ///< Of the neighbour that the loose end is tied to.
    int run;
};

}  // namespace

DeepMove::DeepMove(Search& search, int depth, int reach)
    : search_(search),
      state_(search.state),
      model_(state_.model()),
      depth_(std::clamp(depth, 1, most_depth)),
      reach_(reach) {}

bool DeepMove::within_reach(int position) const {
    const int apart = std::abs(position - origin_);
    return std::min(apart, model_.n - apart) <= reach_;
}

bool DeepMove::improve(int city) {
    const int last = model_.n - 1;
    if (last < 3) return false;
    origin_ = state_.position(city);
    Path& path = paths_[0];
    for (const bool forwards : {true, false}) {
        const int edge = !forwards ? origin_ : origin_ > 0 ? origin_ - 1 : last;
        path.count = edge == last ? 1 : 2;
        path.runs[0] = {origin_, forwards ? last : 0};
        path.runs[1] = forwards ? Run{0, edge} : Run{last, edge + 1};
        fixed_ = forwards ? state_.city(edge) : state_.city_after(edge);
        allowance_ = state_.edge(edge) / 4;
        shortened_ = 0;
        best_gain_ = state_.noise();
        best_.count = 0;
        if (!extend(0, state_.edge(edge))) continue;
        search_.apply_pieces(best_.first, best_.last, best_.span());
        return true;
    }
    return false;
}

bool DeepMove::extend(int depth, double gain) {
    const Path& path = paths_[depth];
    const int loose = path.runs[0].from;
    const int breadth = depth < std::ssize(breadths) ? breadths[depth] : 1;
    std::array<Step, breadths[0]> steps;
    int count = 0;
    charge(14);
    for (const Model::Neighbor& near : model_.near(state_.city(loose), model_.width)) {
        if (gain - near.distance <= shortened_) break;
        charge(7 + depth / 2);
        const int at = state_.position(near.city);
        // No edge of the old tour is added, and no added edge is removed.
        if (std::abs(at - loose) == 1 || near.city == fixed_ || !within_reach(at)) continue;
        int index = 0;
        while (std::int64_t{at - path.runs[index].from} * (at - path.runs[index].to) > 0) ++index;
        const Run run = path.runs[index];
        if (at == run.from) continue;
        const Step step{gain - near.distance + state_.edge(std::min(at, at - run.step())), at,
                        index};
        if (count == breadth && steps[count - 1].gain >= step.gain) continue;
        int place = count < breadth ? count++ : count - 1;
        for (; place > 0 && steps[place - 1].gain < step.gain; --place)
            steps[place] = steps[place - 1];
        steps[place] = step;
    }
    for (const Step& step : std::span(steps).first(count)) {
        Path& next = paths_[depth + 1];
        const Run cut = path.runs[step.run];
        next.runs[0] = {step.position - cut.step(), cut.from};
        for (int k = 1; k <= step.run; ++k)
            next.runs[k] = {path.runs[step.run - k].to, path.runs[step.run - k].from};
        next.runs[step.run + 1] = {step.position, cut.to};
        for (int k = step.run + 1; k < path.count; ++k) next.runs[k + 1] = path.runs[k];
        next.count = path.count + 1;
        if (close_or_extend(depth + 1, step.gain)) return true;
    }
    return false;
}

bool DeepMove::close_or_extend(int depth, double gain) {
    const Path& path = paths_[depth];
    charge(14);
    const double shortening = gain - model_.distance(state_.city(path.runs[0].from), fixed_);
    // A tour that is a little longer can still gain by its loads.
    if (shortening + allowance_ > shortened_ && judge(path))
        shortened_ = std::max(shortened_, shortening);
    if (depth < depth_) extend(depth, gain);
    return best_.count > 0;
}

/// The closed path from city 0 on, in the direction that most positions have now.
DeepMove::Change DeepMove::as_change(const Path& path) const {
    int balance = 0;
    int home = 0;
    for (int k = 0; k < path.count; ++k) {
        balance += path.runs[k].to - path.runs[k].from;
        if (path.runs[k].from == 0 || path.runs[k].to == 0) home = k;
    }
    const auto run_after_home = [&](int steps) {
        const int k = balance >= 0 ? home + steps : home + path.count - steps;
        const Run run = path.runs[k < path.count ? k : k - path.count];
        return balance >= 0 ? run : Run{run.to, run.from};
    };
    Change change;
    const auto add = [&](Run run) {
        change.pieces[change.count++] = {std::min(run.from, run.to), std::max(run.from, run.to),
                                         run.from > run.to};
    };
    const Run at_home = run_after_home(0);
    change.first = at_home.to + 1;
    change.last = model_.n - 1;
    for (int k = 1; k < path.count; ++k) add(run_after_home(k));
    if (at_home.from > 0) add({at_home.from, 1});
    if (const Piece tail = change.pieces[change.count - 1];
        tail.last == change.last && !tail.reversed) {
        change.last = tail.first - 1;
        --change.count;
    }
    return change;
}

bool DeepMove::judge(const Path& path) {
    ++coevo_meter.moves_tested;
    const Change change = as_change(path);
    charge((5 + model_.piece_work) * path.count);
    if (change.count == 0 ||
        !(pieces_gain<Bounded>(state_, change.first, change.last, change.span()) > best_gain_))
        return false;
    charge(model_.piece_work * change.count);
    const double gain = pieces_gain<Exact>(state_, change.first, change.last, change.span());
    if (!(gain > best_gain_)) return false;
    best_gain_ = gain;
    best_ = change;
    return true;
}

}  // namespace coevo::ttp::detail
