#include <algorithm>

#include "env/user/search/mover.hpp"

// The moves that rearrange, add and remove a layer's elements.
namespace coevo::general {

bool Mover::reorder(const Recipe& recipe) {
    const int layer = recipe.layer;
    if (recipe.kind == Recipe::split) return split(layer);
    if (recipe.kind == Recipe::add) return add(layer, recipe.reach).has_value();
    if (recipe.kind == Recipe::drop) return drop(layer);
    if (recipe.kind == Recipe::replace) return drop(layer) && add(layer, recipe.reach);

    const bool shifts = recipe.kind == Recipe::shift || recipe.kind == Recipe::block;
    const std::optional<Spot> from = pick(layer);
    const std::optional<Target> to = from ? aim(layer, *from, recipe.reach, shifts) : std::nullopt;
    if (!to) return false;
    const bool beside = draft_->neighbours != nullptr;
    if (recipe.kind == Recipe::swap) return swap(layer, *from, to->spot, beside);
    if (recipe.kind == Recipe::reverse) return reverse(layer, *from, to->spot, beside);
    return shift(layer, *from, *to,
                 recipe.kind == Recipe::shift ? 1 : 1 + distance(1 + distance(15)));
}

std::optional<Mover::Target> Mover::aim(int layer, Spot from, Recipe::Reach reach, bool ends) {
    Neighbours* named = neighbours(layer);
    std::optional<Spot> to;
    if (reach == Recipe::near) {
        to = spot_near(layer, from);
    } else if (reach == Recipe::related && !named) {
        to = spot_between_repeats(layer, from);
    } else if (reach == Recipe::related) {
        int name = named->draw(named->name_at(from), rng_);
        if (rng_.below(4) == 0) name = named->draw(name, rng_);
        to = named->find(name);
    } else if (const int lists = editor_.lists(layer);
               ends && lists > 1 && rng_.below(editor_.total(layer) + lists) < lists) {
        const int list = rng_.below(lists);
        return Target{{list, editor_.length(layer, list)}, true};
    } else {
        to = any_spot(layer);
    }
    if (!to || *to == from) return std::nullopt;
    draft_->neighbours = named;
    if (named) draft_->names = {named->name_at(from), named->name_at(*to)};
    return Target{*to};
}

/// An element that passes another of its name trades roles with it, which is a far larger change.
std::optional<Spot> Mover::spot_between_repeats(int layer, Spot from) {
    Layer& elements = editor_.layer(layer);
    if (elements.columns.empty()) return std::nullopt;
    const double name = elements.get(from, 0);
    const int length = elements.length(from.list);
    const int direction = from.at == 0 || (from.at + 1 < length && coin()) ? 1 : -1;
    int room = 0;
    for (int at = from.at + direction; at >= 0 && at < length && room < 256;
         at += direction, ++room)
        if (elements.get({from.list, at}, 0) == name) break;
    charge(2 * room);
    if (room == 0) return std::nullopt;
    return Spot{from.list, from.at + direction * (1 + rng_.below(room))};
}

/// With `beside`, the first element lands next to the other, and not in its place.
bool Mover::swap(int layer, Spot one, Spot other, bool beside) {
    if (beside) {
        const int at = other.at + (coin() ? 1 : -1);
        if (at >= 0 && at < editor_.length(layer, other.list) && Spot{other.list, at} != one)
            other.at = at;
    }
    if (subject_.layers[layer]->plain && editor_.get(layer, one, 0) == editor_.get(layer, other, 0))
        return false;
    push(edit(Move::swap, layer, one, other));
    return true;
}

/// The block reaches from `from` in either direction, and lands with that end at the target.
bool Mover::shift(int layer, Spot from, Target to, int count) {
    const bool across = from.list != to.spot.list;
    if (across && !subject_.layers[layer]->resizable) return false;
    const int length = editor_.length(layer, from.list);
    const bool forwards = coin();
    bool behind = !to.is_end && coin();
    count = std::min(count, forwards ? length - from.at : from.at + 1);
    if (!forwards) from.at -= count - 1;
    if (!across && !to.is_end && !draft_->neighbours) behind = to.spot.at > from.at;
    if (!across && !to.is_end && to.spot.at == from.at + count) behind = true;
    if (!across && !to.is_end && to.spot.at == from.at - 1) behind = false;
    to.spot.at += behind ? 1 : 0;
    if (!across && to.spot.at >= from.at && to.spot.at <= from.at + count) return false;

    Edit made = edit(Move::shift, layer, from, to.spot);
    made.count = count;
    made.reversed = count > 1 && behind != forwards;
    push(made);
    landing_ = {to.spot.list, to.spot.at - (!across && to.spot.at > from.at ? count : 0)};
    if (across && count == length) close_if_empty(layer, from.list);
    return true;
}

bool Mover::reverse(int layer, Spot one, Spot other, bool beside) {
    if (one.list == other.list) {
        Edit made = edit(Move::reverse, layer, {one.list, std::min(one.at, other.at)});
        made.count = std::abs(one.at - other.at) + 1;
        // A stretch that reaches an end of the list has no neighbour there to be joined with.
        if (beside && rng_.below(16) > 0) {
            made.at += coin() ? 1 : 0;
            --made.count;
        }
        push(made);
        return made.count > 1;
    }
    if (!subject_.layers[layer]->resizable) return false;
    if (coin()) std::swap(one, other);
    if (coin()) {
        Edit turn = edit(Move::reverse, layer, {other.list, 0});
        turn.count = editor_.length(layer, other.list);
        other.at = turn.count - 1 - other.at;
        push(turn);
    }
    const bool empties = other.at == 0 && one.at + 1 == editor_.length(layer, one.list);
    push(edit(Move::tails, layer, {one.list, one.at + 1}, other));
    if (empties) close_if_empty(layer, other.list);
    return true;
}

int Mover::twin_of(int layer) {
    if (subject_.layers[layer]->parent >= 0) return -1;
    const int count = static_cast<int>(subject_.layers.size());
    for (int tried = 0, index = rng_.below(count); tried < count; ++tried, ++index %= count) {
        const Layer& other = *subject_.layers[index];
        if (index != layer && other.parent < 0 && other.resizable && other.plain &&
            subject_.hints[other.component].kind != Hint::fixed &&
            editor_.total(index) == editor_.total(layer))
            return index;
    }
    return -1;
}

/// Some problems want an emptied list to stay, others want it gone, and some also want its entry
/// gone from a list beside it.
void Mover::close_if_empty(int layer, int list) {
    draft_->routine = false;
    const int parent = subject_.layers[layer]->parent;
    if (parent < 0 || !subject_.layers[parent]->resizable) return;
    const Spot owner = editor_.layer(layer).owners[list];
    const int twin = twin_of(parent);
    draft_->odds = &closing_[layer];
    draft_->way = closing_[layer].draw({1, 8, twin >= 0 ? 8.0 : 0.0}, rng_);
    if (draft_->way > 0) push(edit(Move::erase, parent, owner));
    if (draft_->way > 1) push(edit(Move::erase, twin, owner));
}

/// Begins a new list with one element, or with the tail of a list.
bool Mover::split(int layer) {
    std::optional<Spot> from = pick(layer);
    if (!from) return false;
    for (int list = 0; list < editor_.lists(layer); ++list)
        if (editor_.length(layer, list) == 0) return false;
    const int length = editor_.length(layer, from->list);
    const int count = coin() ? 1 : length - from->at;
    if (count == length) return false;

    const int parent = subject_.layers[layer]->parent;
    const Spot source = editor_.layer(layer).owners[from->list];
    const int outer = coin() ? source.list : rng_.below(editor_.lists(parent));
    const Spot owner{outer, editor_.length(parent, outer)};
    const int twin = twin_of(parent);
    draft_->routine = false;
    draft_->odds = &opening_[layer];
    draft_->way = opening_[layer].draw({1, twin >= 0 ? 1.0 : 0.0, 0}, rng_);
    const auto inherit = [&](int holder) {
        editor_.apply(edit(Move::insert, holder, owner));
        for (int column = 0; column < std::ssize(domains_[holder]); ++column) {
            Edit made = edit(Move::change, holder, owner);
            made.column = column;
            made.value = domain(holder, column).draw(rng_);
            if (coin() || !domain(holder, column).holds(made.value))
                made.value = editor_.get(holder, source, column);
            editor_.apply(made);
        }
    };
    inherit(parent);
    if (draft_->way == 1 && twin >= 0) inherit(twin);

    from->list = editor_.number(parent, source);
    Edit made = edit(Move::shift, layer, *from, {editor_.number(parent, owner), 0});
    made.count = count;
    push(made);
    return true;
}

std::optional<double> Mover::add(int layer, Recipe::Reach reach, int names) {
    flush();
    if (editor_.lists(layer) == 0) return std::nullopt;
    Domain& values = domain(layer, 0);
    Neighbours* named = neighbours(layer);
    const auto draw = [&] { return names > 0 ? rng_.below(names) : values.draw(rng_); };
    double value = draw();
    const auto name = [&] { return value >= 0 && value < 1e9 ? static_cast<int>(value) : -1; };
    // Mostly an element that is not there yet; the problem may allow repeats all the same.
    for (int tries = 0; named && tries < 4 && named->find(name()); ++tries) value = draw();
    if (names > 0 ? !values.holds(value) : !values.worth_trying(-1, value, false, rng_))
        return std::nullopt;

    Spot spot{rng_.below(editor_.lists(layer)), 0};
    const int length = editor_.length(layer, spot.list);
    std::optional<Spot> beside;
    if (reach == Recipe::related) {
        if (!named || !(beside = named->find(named->draw(name(), rng_)))) return std::nullopt;
    } else if (length > 0) {
        beside = {spot.list, rng_.below(length)};
    }
    if (beside) spot = {beside->list, beside->at + rng_.below(2)};
    if (beside && named) {
        draft_->neighbours = named;
        draft_->names = {name(), named->name_at(*beside)};
    }
    draft_->routine = false;
    draft_->domain = &values;
    draft_->value = value;
    draft_->alone = true;
    Edit made = edit(Move::insert, layer, spot);
    made.value = value;
    push(made);
    // Of a record, the first number names the element, and the others are drawn.
    const int columns =
        subject_.layers[layer]->plain ? 0 : static_cast<int>(domains_[layer].size());
    for (made.kind = Move::change; made.column < columns; ++made.column) {
        if (made.column > 0) made.value = domain(layer, made.column).draw(rng_);
        if (domain(layer, made.column).holds(made.value)) push(made);
    }
    return value;
}

bool Mover::drop(int layer) {
    const std::optional<Spot> spot = pick(layer);
    draft_->routine = false;
    if (spot) push(edit(Move::erase, layer, *spot));
    return spot.has_value();
}

}  // namespace coevo::general
