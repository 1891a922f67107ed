#include <algorithm>
#include <utility>

#include "env/user/search/mover.hpp"

// The moves that change an element of one layer together with its number in another: a job's place
// with its machine, or a customer's route with its depot.
namespace coevo::general {

/// The partner's element that belongs to this one. Names are taken for indices; where they repeat,
/// as a job does for each of its operations, the partner is taken to list them in sorted order.
std::optional<Spot> Mover::item_of(const Recipe& recipe, Spot spot) {
    const int total = editor_.total(recipe.partner);
    const double name = editor_.get(recipe.layer, spot, 0);
    double item = name - (domain(recipe.layer, 0).high() == total ? 1 : 0);
    if (!neighbours(recipe.layer) && editor_.total(recipe.layer) == total) {
        const int number = editor_.number(recipe.layer, spot);
        const std::vector<double>& names = editor_.read(recipe.layer, 0);
        int rank = 0;
        for (int other = 0; other < total; ++other)
            rank += names[other] < name + (other < number ? 0.5 : 0) ? 1 : 0;
        item = rank;
    }
    if (item < 0 || item >= total) return std::nullopt;
    return editor_.spot(recipe.partner, static_cast<int>(item));
}

bool Mover::link(const Recipe& recipe, int guidance) {
    if (recipe.kind == Recipe::enlist) return enlist(recipe);
    if (recipe.kind > Recipe::enlist) return revalue_both(recipe);
    const int layer = recipe.layer;
    const std::optional<Spot> from = pick(layer);
    const std::optional<Target> to = from ? aim(layer, *from, recipe.reach, false) : std::nullopt;
    const std::optional<Spot> item = to ? item_of(recipe, *from) : std::nullopt;
    if (!item) return false;

    bool changed = false;
    if (recipe.kind == Recipe::carry) {
        changed = change_partner(recipe, *item, 1 + rng_.below(guidance));
    } else if (const std::optional<Spot> other = item_of(recipe, to->spot)) {
        const double own = editor_.get(recipe.partner, *item, recipe.partner_column);
        const double theirs = editor_.get(recipe.partner, *other, recipe.partner_column);
        changed = assign(recipe.partner, recipe.partner_column, *item, theirs) &&
                  (recipe.kind == Recipe::join ||
                   assign(recipe.partner, recipe.partner_column, *other, own));
    }
    draft_->alone = false;
    if (!changed) return false;
    return recipe.kind == Recipe::trade ? swap(layer, *from, to->spot, false)
                                        : shift(layer, *from, *to, 1);
}

/// An element joins or leaves its list, and its number changes, as a mark of what is chosen would.
bool Mover::enlist(const Recipe& recipe) {
    const int total = editor_.total(recipe.partner);
    std::optional<double> name;
    if (coin())
        name = add(recipe.layer, recipe.reach, total);
    else if (drop(recipe.layer))
        name = editor_.get(recipe.layer, {draft_->last->list, draft_->last->at}, 0);
    if (name && domain(recipe.layer, 0).high() == total) --*name;
    if (!name || *name < 0 || *name >= total) return false;
    return change_partner(recipe, editor_.spot(recipe.partner, static_cast<int>(*name)), 1);
}

bool Mover::change_partner(const Recipe& recipe, Spot item, int candidates) {
    const std::optional<Spot> outer = std::exchange(focus_, item);
    const bool changed = change(recipe.partner, recipe.partner_column, candidates);
    focus_ = outer;
    draft_->alone = false;
    return changed;
}

/// Two columns of one length are taken to describe the same things, as a setup and its quantity do.
bool Mover::revalue_both(const Recipe& recipe) {
    const int layer = recipe.layer;
    if (editor_.total(layer) == 0 || editor_.total(layer) != editor_.total(recipe.partner))
        return false;
    const auto item = [&](Spot spot) {
        return editor_.spot(recipe.partner, editor_.number(layer, spot));
    };
    const auto value_at = [&](Spot spot) { return editor_.get(layer, spot, recipe.column); };
    Spot one = *pick(layer);
    if (recipe.kind == Recipe::change_both)
        return assign(layer, recipe.column, one, domain(layer, recipe.column).draw(rng_)) &&
               change_partner(recipe, item(one), 1);

    for (int tries = 0; tries < 8 && value_at(one) == 0; ++tries) one = *pick(layer);
    std::optional<Spot> other =
        recipe.reach == Recipe::near ? spot_near(layer, one) : any_spot(layer);
    if (!other || *other == one) return false;
    if (recipe.kind == Recipe::give_both) {
        const bool all = coin();
        for (int tries = 0;
             all && recipe.reach == Recipe::far && tries < 8 && value_at(*other) == 0; ++tries)
            other = any_spot(layer);
        const bool given = *other != one && give(layer, recipe.column, one, *other, all);
        draft_->stepped = false;
        return given && change_partner(recipe, item(all ? one : *other), 1);
    }
    const auto trade = [&](int index, int column, Spot first, Spot second) {
        const double held = editor_.get(index, first, column);
        return assign(index, column, first, editor_.get(index, second, column)) &&
               assign(index, column, second, held);
    };
    return trade(layer, recipe.column, one, *other) &&
           trade(recipe.partner, recipe.partner_column, item(one), item(*other));
}

}  // namespace coevo::general
