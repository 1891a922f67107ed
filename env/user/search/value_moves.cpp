#include <algorithm>
#include <numeric>
#include <utility>

#include "env/user/search/mover.hpp"

// The moves that change the numbers of one column, and leave the elements where they are.
namespace coevo::general {

bool Mover::revalue(const Recipe& recipe, int guidance) {
    if (editor_.total(recipe.layer) == 0) return false;
    switch (recipe.kind) {
        case Recipe::change:
            return change(recipe.layer, recipe.column, 1);
        case Recipe::guided:
            return guided(recipe.layer, recipe.column, guidance);
        case Recipe::step:
            return step(recipe.layer, recipe.column);
        case Recipe::chain:
            return chain(recipe.layer, recipe.column);
        case Recipe::regroup:
            return regroup(recipe.layer, recipe.column);
        default:
            return pair_up(recipe);
    }
}

/// False, and nothing changes, if the value is the same or not worth a try.
bool Mover::assign(int layer, int column, Spot spot, double value) {
    Domain& values = domain(layer, column);
    const int place = place_of(layer, column, spot);
    const double before = editor_.get(layer, spot, column);
    charge(10);
    if (value == before || !values.holds(before) ||
        !values.worth_trying(place, value, with_others_, rng_))
        return false;
    draft_->routine = draft_->routine && values.known_feasible(place, value);
    draft_->alone = !draft_->last && !draft_->domain;
    draft_->domain = &values;
    draft_->place = place;
    draft_->value = value;
    Edit made = edit(Move::change, layer, spot);
    made.column = column;
    made.value = value;
    push(made);
    return true;
}

bool Mover::change(int layer, int column, int candidates) {
    Domain& values = domain(layer, column);
    std::optional<Spot> best;
    double best_value = 0;
    double best_promise = -infeasible;
    for (int tries = 20 + 4 * candidates; tries > 0 && candidates > 0; --tries) {
        const Spot spot = *pick(layer);
        const int place = place_of(layer, column, spot);
        const double before = editor_.get(layer, spot, column);
        const double value = values.draw(rng_);
        charge(12);
        if (value == before || !values.worth_trying(place, value, with_others_, rng_)) continue;
        --candidates;
        const double promise = values.promise(place, value) - values.promise(place, before);
        if (promise <= best_promise) continue;
        best = spot;
        best_value = value;
        best_promise = promise;
    }
    return best && assign(layer, column, *best, best_value);
}

bool Mover::guided(int layer, int column, int candidates) {
    const Domain& values = domain(layer, column);
    const std::vector<Domain::Option>& options = values.options();
    if (!values.has_table()) return false;
    const int last = editor_.total(layer) - 1;
    if (focus_ || options.empty() || place_of(layer, column, editor_.spot(layer, last)) != last)
        return change(layer, column, candidates);

    Layer& elements = editor_.layer(layer);
    const Domain::Option* best = nullptr;
    double best_promise = -infeasible;
    for (int tries = 8 + 2 * candidates; tries > 0 && candidates > 0; --tries) {
        const Domain::Option& option = options[rng_.below(static_cast<int>(options.size()))];
        const double before = elements.get(editor_.spot(layer, option.place), column);
        charge(8);
        if (before == option.value) continue;
        --candidates;
        const double promise =
            values.promise(option.place, option.value) - values.promise(option.place, before);
        if (promise <= best_promise) continue;
        best = &option;
        best_promise = promise;
    }
    return best && assign(layer, column, editor_.spot(layer, best->place), best->value);
}

bool Mover::step(int layer, int column) {
    const Domain& values = domain(layer, column);
    const Spot spot = *pick(layer);
    double value = editor_.get(layer, spot, column) + (coin() ? 1 : -1) * values.draw_step(rng_);
    if (rng_.below(4) > 0) value = std::clamp(value, values.low(), values.high());
    draft_->stepped = true;
    return assign(layer, column, spot, value);
}

bool Mover::pair_up(const Recipe& recipe) {
    const int layer = recipe.layer;
    const int column = recipe.column;
    Spot one = *pick(layer);
    std::optional<Spot> other;
    int count = 1;
    if (recipe.reach == Recipe::near) {
        other = spot_near(layer, one);
    } else if (recipe.reach == Recipe::far) {
        other = any_spot(layer);
    } else if (const int list = rng_.below(editor_.lists(layer)); list != one.list) {
        // Rows of a table, such as two people's shifts, trade a run of the same columns.
        const int room =
            std::min(editor_.length(layer, list), editor_.length(layer, one.list)) - one.at;
        if (room > 0) other = {list, one.at};
        if (recipe.kind == Recipe::exchange && coin()) count = distance(room);
    }
    if (!other || *other == one) return false;

    const auto value_at = [&](Spot spot) { return editor_.get(layer, spot, column); };
    if (recipe.kind == Recipe::copy) return assign(layer, column, one, value_at(*other));
    if (recipe.kind == Recipe::give) return give(layer, column, one, *other, rng_.below(8) == 0);
    bool changed = false;
    for (; count > 0; --count, ++one.at, ++other->at) {
        const double first = value_at(one);
        const double second = value_at(*other);
        if (first == second) continue;
        if (!assign(layer, column, one, second) || !assign(layer, column, *other, first))
            return false;
        changed = true;
    }
    return changed;
}

bool Mover::give(int layer, int column, Spot from, Spot to, bool all) {
    const Domain& values = domain(layer, column);
    const double held = editor_.get(layer, from, column);
    const double floor = values.low() < 0 || coin() ? values.low() : 0;
    const double amount = all ? held - floor : std::min(held - floor, values.draw_step(rng_));
    draft_->stepped = !all;
    return assign(layer, column, to, editor_.get(layer, to, column) + amount) &&
           assign(layer, column, from, held - amount);
}

bool Mover::chain(int layer, int column) {
    if (!change(layer, column, 1)) return false;
    const std::vector<double>& values = editor_.read(layer, column);
    const int total = static_cast<int>(values.size());
    int number = rng_.below(total);
    for (int left = total; left > 0 && values[number] != draft_->value; --left) ++number %= total;
    const Spot spot = editor_.spot(layer, number);
    for (int tries = 0; tries < 8; ++tries)
        if (assign(layer, column, spot, domain(layer, column).draw(rng_))) return true;
    return false;
}

/// A value goes to the elements for which it has done best.
bool Mover::gather(int layer, int column) {
    Domain& values = domain(layer, column);
    const int total = editor_.total(layer);
    if (total < 3 || place_of(layer, column, editor_.spot(layer, total - 1)) != total - 1)
        return false;
    const double value = values.draw(rng_);
    const int count = 1 + distance(std::min(total - 1, 24));
    group_.resize(total);
    std::iota(group_.begin(), group_.end(), 0);
    std::ranges::partial_sort(group_, group_.begin() + count, {}, [&](int place) {
        return std::pair(values.known_feasible(place, value) ? -values.promise(place, value) : 0,
                         place);
    });
    charge(8 * total);
    bool changed = false;
    for (int at = 0; at < count; ++at)
        changed = assign(layer, column, editor_.spot(layer, group_[at]), value) || changed;
    return changed;
}

/// The elements of one value, or those of a stretch, take one new value or scatter.
bool Mover::regroup(int layer, int column) {
    if (rng_.below(4) == 0) return gather(layer, column);
    const int first = editor_.number(layer, *pick(layer));
    const std::vector<double>& values = editor_.read(layer, column);
    const int total = static_cast<int>(values.size());
    const int way = rng_.below(4);
    const int end = std::min(total, first + 1 + distance(16));
    group_.clear();
    for (int number = 0; number < total; ++number)
        if (way == 0 ? number >= first && number < end : values[number] == values[first])
            group_.push_back(number);
    if (group_.size() < 2) return false;

    const auto used = [&] { return values[rng_.below(total)]; };
    const int place = place_of(layer, column, editor_.spot(layer, first));
    const Domain& known = domain(layer, column);
    double target = coin() ? used() : domain(layer, column).draw(rng_);
    for (int tries = distance(16) - 1; tries > 0; --tries)
        if (const double value = domain(layer, column).draw(rng_);
            value != values[first] && known.promise(place, value) > known.promise(place, target))
            target = value;
    bool changed = false;
    for (const int number : group_) {
        const Spot spot = editor_.spot(layer, number);
        if (way < 3) {
            changed = ((way < 2 || coin()) && assign(layer, column, spot, target)) || changed;
            continue;
        }
        // Each goes to whichever of some other values in use has done best for it.
        const int own = place_of(layer, column, spot);
        const auto promise = [&](double value) {
            return value == values[first] ? -1 : known.promise(own, value);
        };
        double best = used();
        for (int tries = 0; tries < 16; ++tries)
            if (const double value = used(); promise(value) > promise(best)) best = value;
        charge(100);
        changed = assign(layer, column, spot, best) || changed;
    }
    return changed;
}

}  // namespace coevo::general
